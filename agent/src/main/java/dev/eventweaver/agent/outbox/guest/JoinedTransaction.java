package dev.eventweaver.agent.outbox.guest;

import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.support.jvm.PerThread;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.springframework.core.Ordered;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.SimpleConnectionHandle;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The rows in one of the application's transactions. The outbox never commits or rolls that back.
 */
final class JoinedTransaction implements Database.Joined, TransactionSynchronization {
  private final ConnectionHolder holder;
  private final PerThread<JoinedTransaction> current;
  private final List<Runnable> afterCommit = new ArrayList<>();
  private final List<Database.Work<?, RuntimeException>> undo = new ArrayList<>();

  /** Whether the innermost transaction, whose callbacks this gets, may be on another resource. */
  private final boolean mayBeNested;

  private boolean rollbackOnly;

  JoinedTransaction(ConnectionHolder holder, PerThread<JoinedTransaction> current) {
    this.holder = holder;
    this.current = current;
    // JPA binds its entity manager beside the connection.
    int own = holder.getConnectionHandle() instanceof SimpleConnectionHandle ? 1 : 2;
    mayBeNested = TransactionSynchronizationManager.getResourceMap().size() > own;
    if (TransactionSynchronizationManager.isSynchronizationActive()) {
      TransactionSynchronizationManager.registerSynchronization(this);
      current.swap(this);
    }
  }

  boolean isOn(ConnectionHolder bound) {
    return holder == bound;
  }

  @Override
  public Connection connection() {
    return holder.getConnection();
  }

  @Override
  public boolean isVerified() {
    return !afterCommit.isEmpty();
  }

  @Override
  public void add(Runnable committed, Database.Work<?, RuntimeException> deletion) {
    afterCommit.add(committed);
    if (mayBeNested) {
      undo.add(deletion);
    }
  }

  @Override
  public void markRollbackOnly() {
    rollbackOnly = true;
  }

  @Override
  public int getOrder() {
    return Ordered.LOWEST_PRECEDENCE;
  }

  @Override
  public void suspend() {
    current.swap(null);
  }

  @Override
  public void resume() {
    current.swap(this);
  }

  @Override
  public void beforeCommit(boolean readOnly) {
    if (rollbackOnly) {
      throw new IllegalStateException(
          "The transaction cannot commit, because a delivery in it was not stored.");
    }
  }

  @Override
  public void afterCommit() {
    afterCommit.forEach(Runnable::run);
  }

  /**
   * An inner transaction on another resource takes back what was published in it, as under {@code
   * defer=}.
   */
  @Override
  public void afterCompletion(int status) {
    current.swap(null);
    try {
      for (int i = 0; status == STATUS_ROLLED_BACK && i < undo.size(); i++) {
        undo.get(i).on(connection());
      }
    } catch (SQLException | RuntimeException ended) {
      // Then it was this transaction that rolled back, and the rows with it.
    }
  }
}
