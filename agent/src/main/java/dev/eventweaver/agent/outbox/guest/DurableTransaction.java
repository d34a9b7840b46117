package dev.eventweaver.agent.outbox.guest;

import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.database.LostCommit;
import dev.eventweaver.agent.outbox.database.NestedTransactions;
import dev.eventweaver.agent.support.jvm.Unchecked;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The Spring transaction in which a durable listener runs, and its row is deleted. */
final class DurableTransaction implements Database.ListenerTransaction {
  private static final int NO_TIMEOUT_SECONDS = 86_400;

  private final ListenerInfo listener;
  private final @Nullable TransactionAttribute declared;
  private final PlatformTransactionManager manager;
  private final TransactionStatus status;
  private final DataSource source;
  private final Connection connection;
  private final int isolation;
  private final NestedTransactions nested;
  private boolean entered;

  DurableTransaction(
      ListenerInfo listener,
      @Nullable TransactionAttribute declared,
      PlatformTransactionManager manager,
      TransactionStatus status,
      DataSource source,
      Connection connection,
      int isolation,
      NestedTransactions nested) {
    this.listener = listener;
    this.declared = declared;
    this.manager = manager;
    this.status = status;
    this.source = source;
    this.connection = connection;
    this.isolation = isolation;
    this.nested = nested;
    nested.watch((asked, wanted) -> nest(asked, (TransactionDefinition) wanted));
  }

  /**
   * Spring ignores the level and the timeout of a transaction that joins another, so this one takes
   * them on.
   */
  static TransactionDefinition definitionFor(
      @Nullable TransactionAttribute declared, PlatformTransactionManager manager) {
    DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
    definition.setName("eventweaver-outbox");
    if (declared != null) {
      definition.setIsolationLevel(declared.getIsolationLevel());
      definition.setTimeout(declared.getTimeout());
    } else if (manager instanceof AbstractPlatformTransactionManager usual
        && usual.getDefaultTimeout() != TransactionDefinition.TIMEOUT_DEFAULT) {
      // The default is for the listener's own transactions, not for all that it does.
      definition.setTimeout(NO_TIMEOUT_SECONDS);
    }
    return definition;
  }

  /**
   * Returns what the listener gets in place of the transaction that it asks for, if that differs.
   */
  private @Nullable TransactionDefinition nest(Object asked, TransactionDefinition wanted) {
    boolean own = declared != null && !entered;
    entered = true;
    int propagation = wanted.getPropagationBehavior();
    if (wanted.isReadOnly()
        || !TransactionManagers.manages(asked, source)
        || !"eventweaver-outbox"
            .equals(TransactionSynchronizationManager.getCurrentTransactionName())) {
      return null;
    }
    if (own && propagation == TransactionDefinition.PROPAGATION_REQUIRES_NEW) {
      // It asks to get away from its publisher's transaction, which it has.
      return TransactionDefinition.withDefaults();
    }
    if (propagation == TransactionDefinition.PROPAGATION_REQUIRES_NEW
        || propagation == TransactionDefinition.PROPAGATION_NOT_SUPPORTED) {
      warnOfWorkApart();
    } else if (declared == null
        && wanted.getIsolationLevel() != TransactionDefinition.ISOLATION_DEFAULT
        && wanted.getIsolationLevel() != isolation) {
      warnOfWorkApart();
      DefaultTransactionDefinition apart = new DefaultTransactionDefinition(wanted);
      apart.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
      return apart;
    }
    return null;
  }

  private void warnOfWorkApart() {
    Log.warnOnce(
        listener.name()
            + " does some work in a further transaction, or in none, by its propagation or its isolation level. That commits apart from its row, so under durable= it happens at least once, not exactly once. Make it safe to repeat, as outbox= asks too.");
  }

  @Override
  public Connection connection() {
    return connection;
  }

  @Override
  public int isolation() {
    return isolation;
  }

  @Override
  public void commit(Database.Work<?, RuntimeException> last) {
    nested.watch(null);
    TransactionSynchronizationManager.registerSynchronization(
        new TransactionSynchronization() {
          @Override
          public void beforeCommit(boolean readOnly) {
            try {
              status.flush();
              last.on(connection);
            } catch (SQLException e) {
              throw Unchecked.rethrow(e);
            }
          }
        });
    try {
      manager.commit(status);
    } catch (UnexpectedRollbackException e) {
      throw new LostCommit(
          "a transactional method in it failed or asked for a rollback, and the listener went on",
          e);
    }
  }

  @Override
  public void close() {
    nested.watch(null);
    if (!status.isCompleted()) {
      manager.rollback(status);
    }
  }
}
