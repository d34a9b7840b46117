package dev.eventweaver.agent.outbox.guest;

import static org.springframework.transaction.support.TransactionSynchronizationManager.getResource;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isCurrentTransactionReadOnly;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.database.NestedTransactions;
import dev.eventweaver.agent.outbox.database.PooledDatabase;
import dev.eventweaver.agent.support.jvm.PerThread;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.SimpleConnectionHandle;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** A data source under Spring's transactions, JDBC's or JPA's. */
final class SpringDatabase extends PooledDatabase {

  private final PlatformTransactionManager manager;
  private final TransactionDeclarations declarations;
  private final NestedTransactions nested;
  private final Method isTransactionActive;
  private final PerThread<JoinedTransaction> joined = new PerThread<>();

  SpringDatabase(
      String bean,
      DataSource source,
      PlatformTransactionManager manager,
      TransactionDeclarations declarations,
      NestedTransactions nested) {
    super(bean, source);
    this.manager = manager;
    this.declarations = declarations;
    this.nested = nested;
    try {
      isTransactionActive = ConnectionHolder.class.getDeclaredMethod("isTransactionActive");
      isTransactionActive.setAccessible(true);
    } catch (NoSuchMethodException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  @Override
  protected Object pool() {
    Object inner = TransactionManagers.innermost(source());
    return inner != source() ? inner : super.pool();
  }

  /** Spring's flags describe the innermost transaction, which may be on another resource. */
  @Override
  public @Nullable Joined join() throws Refusal {
    if (isCurrentTransactionReadOnly()) {
      return null;
    }
    ConnectionHolder holder = transactionsHolder();
    if (holder == null && isActualTransactionActive()) {
      throw new Refusal(
          Refusal.Kind.TRANSACTION,
          "its event is published in a transaction that is not on "
              + name()
              + ", so its row could not commit with that; choose the data source with outbox-source=NAME");
    }
    if (holder == null) {
      return null;
    }
    JoinedTransaction known = joined.get();
    return known != null && known.isOn(holder) ? known : new JoinedTransaction(holder, joined);
  }

  /**
   * A connection is also bound when it is merely reused, and then nobody commits it. JDBC's manager
   * marks its own, and JPA's gives it a handle of its own kind.
   */
  private @Nullable ConnectionHolder transactionsHolder() {
    if (!(getResource(source()) instanceof ConnectionHolder holder)
        || holder.getConnectionHandle() == null) {
      return null;
    }
    try {
      return !(holder.getConnectionHandle() instanceof SimpleConnectionHandle)
              || (boolean) isTransactionActive.invoke(holder)
          ? holder
          : null;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /**
   * Any resource that is bound may have a connection inside, as another provider's session does.
   */
  @Override
  public boolean isHeldByCaller() {
    return !TransactionSynchronizationManager.getResourceMap().isEmpty();
  }

  /** Only auto-commit proves that a statement commits nothing but itself. */
  @Override
  public <T, X extends Throwable> Optional<T> onIdleConnection(Work<Optional<T>, X> work)
      throws SQLException, X {
    for (Connection connection : BoundConnections.ofThread(source())) {
      Optional<T> result = connection.getAutoCommit() ? work.on(connection) : Optional.empty();
      if (result.isPresent()) {
        return result;
      }
    }
    return Optional.empty();
  }

  @Override
  public ListenerTransaction begin(CallableListener listener) throws SQLException {
    nested.weave(AbstractPlatformTransactionManager.class);
    TransactionAttribute declared = declarations.of(listener);
    TransactionDefinition definition = DurableTransaction.definitionFor(declared, manager);
    TransactionStatus status = manager.getTransaction(definition);
    try {
      ConnectionHolder holder = transactionsHolder();
      if (holder == null) {
        throw new SQLException(
            manager.getClass().getName()
                + " does not share its connection with JDBC. Use outbox= for this listener.");
      }
      Connection connection = holder.getConnection();
      int isolation =
          definition.getIsolationLevel() == TransactionDefinition.ISOLATION_DEFAULT
              ? defaultIsolation(connection)
              : definition.getIsolationLevel();
      return new DurableTransaction(
          listener.info(), declared, manager, status, source(), connection, isolation, nested);
    } catch (SQLException | RuntimeException e) {
      manager.rollback(status);
      throw e;
    }
  }

  @Override
  public boolean isTransactional(CallableListener listener) {
    return declarations.hasTransaction(listener);
  }
}
