package dev.eventweaver.agent.outbox.guest;

import static org.springframework.transaction.support.TransactionSynchronizationManager.getResource;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isCurrentTransactionReadOnly;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isSynchronizationActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.registerSynchronization;

import dev.eventweaver.agent.outbox.database.Joiner;
import dev.eventweaver.agent.outbox.database.Pooled;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.SimpleConnectionHandle;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;

/** A data source under Spring's transactions, JDBC's or JPA's. */
final class Managed extends Pooled {
  private final PlatformTransactionManager manager;
  private final Joiner joiner;
  private final Method isTransactionActive;

  Managed(String bean, DataSource source, PlatformTransactionManager manager, Joiner joiner) {
    super(bean, source);
    this.manager = manager;
    this.joiner = joiner;
    try {
      isTransactionActive = ConnectionHolder.class.getDeclaredMethod("isTransactionActive");
      isTransactionActive.setAccessible(true);
    } catch (NoSuchMethodException e) {
      throw new LinkageError(e.getMessage(), e);
    }
    joiner.weave(AbstractPlatformTransactionManager.class);
  }

  @Override
  protected Object pool() {
    Object inner = Managers.innermost(source());
    return inner != source() ? inner : super.pool();
  }

  @Override
  public Standing standing() {
    // While afterCompletion runs, all of the transaction is still bound but its synchronizations.
    boolean ended = isActualTransactionActive() && !isSynchronizationActive();
    if (ended || isCurrentTransactionReadOnly()) {
      return Standing.APART;
    }
    if (isEnlisted()) {
      return Standing.JOINABLE;
    }
    return isActualTransactionActive() ? Standing.FOREIGN : Standing.APART;
  }

  /**
   * A connection is also bound when it is merely reused, and then nobody commits it. JDBC's manager
   * marks its own, and JPA's gives it a handle of its own kind.
   */
  private boolean isEnlisted() {
    if (!(getResource(source()) instanceof ConnectionHolder holder)
        || holder.getConnectionHandle() == null) {
      return false;
    }
    try {
      return !(holder.getConnectionHandle() instanceof SimpleConnectionHandle)
          || (boolean) isTransactionActive.invoke(holder);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  @Override
  public boolean isHeldByCaller() {
    return getResource(source()) != null;
  }

  @Override
  public <T> T joining(Work<T, RuntimeException> work, Runnable afterCommit) throws SQLException {
    T result = bound(work);
    if (isSynchronizationActive()) {
      registerSynchronization(new Enrolment(afterCommit));
    }
    return result;
  }

  @Override
  public void doom() {
    if (isSynchronizationActive()) {
      registerSynchronization(
          new TransactionSynchronization() {
            @Override
            public void beforeCommit(boolean readOnly) {
              throw new IllegalStateException(
                  "The transaction cannot commit, because a durable delivery in it was not stored.");
            }
          });
    }
  }

  /** A second connection could be the one that the pool does not have. */
  @Override
  public <T> T apart(Work<T, RuntimeException> work) throws SQLException {
    if (!isHeldByCaller()) {
      return alone(work);
    }
    return bound(
        connection -> {
          if (!isCurrentTransactionReadOnly() || !connection.isReadOnly()) {
            return committing(connection, work);
          }
          if (!connection.getAutoCommit()) {
            // Ends whatever was read since the commit: a driver changes this only in between.
            connection.rollback();
          }
          connection.setReadOnly(false);
          try {
            return committing(connection, work);
          } finally {
            connection.setReadOnly(true);
          }
        });
  }

  private <T> T bound(Work<T, RuntimeException> work) throws SQLException {
    Connection connection = DataSourceUtils.doGetConnection(source());
    try {
      return work.on(connection);
    } finally {
      DataSourceUtils.releaseConnection(connection, source());
    }
  }

  @Override
  public Unit begin() throws SQLException {
    DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
    definition.setName("eventweaver-outbox");
    TransactionStatus status = manager.getTransaction(definition);
    try {
      if (!isEnlisted()) {
        throw new SQLException(
            manager.getClass().getName() + " does not share its connection with JDBC.");
      }
      return new Delivering(status, DataSourceUtils.doGetConnection(source()));
    } catch (SQLException | RuntimeException e) {
      manager.rollback(status);
      throw e;
    }
  }

  /** A row in the publisher's transaction. */
  private final class Enrolment implements TransactionSynchronization {
    private final Runnable afterCommit;
    private boolean committed;

    Enrolment(Runnable afterCommit) {
      this.afterCommit = afterCommit;
    }

    @Override
    public void afterCommit() {
      committed = true;
      afterCommit.run();
    }

    /** One that was enrolled during afterCommit misses that, and its row missed the commit. */
    @Override
    public void afterCompletion(int status) {
      if (status == STATUS_COMMITTED && !committed) {
        try {
          bound(connection -> committing(connection, same -> true));
          afterCommit.run();
        } catch (SQLException e) {
          Log.error("A durable delivery that was published in afterCommit was not stored", e);
        }
      }
    }
  }

  private final class Delivering implements Unit {
    private final TransactionStatus status;
    private final Connection connection;

    Delivering(TransactionStatus status, Connection connection) {
      this.status = status;
      this.connection = connection;
    }

    @Override
    public Connection connection() {
      return connection;
    }

    @Override
    public void entering(ListenerInfo listener) {
      joiner.expect((asked, wanted) -> joined(listener, asked, (TransactionDefinition) wanted));
    }

    /**
     * A listener asks for REQUIRES_NEW to get away from its publisher's transaction, which it has.
     * In a second one its effects would commit apart from the row's deletion, and could repeat.
     */
    private @Nullable TransactionDefinition joined(
        ListenerInfo listener, Object asked, TransactionDefinition wanted) {
      int method = listener.name().indexOf('#');
      String name = String.valueOf(wanted.getName());
      boolean own =
          method < 0
              ? name.startsWith(listener.className() + ".")
              : name.equals(listener.className() + "." + listener.name().substring(method + 1));
      return own
              && wanted.getPropagationBehavior() == TransactionDefinition.PROPAGATION_REQUIRES_NEW
              && wanted.getIsolationLevel() == TransactionDefinition.ISOLATION_DEFAULT
              && wanted.getTimeout() == TransactionDefinition.TIMEOUT_DEFAULT
              && !wanted.isReadOnly()
              && Managers.manages(asked, source())
          ? TransactionDefinition.withDefaults()
          : null;
    }

    @Override
    public void commit() {
      joiner.expect(null);
      manager.commit(status);
    }

    @Override
    public void close() {
      joiner.expect(null);
      if (!status.isCompleted()) {
        manager.rollback(status);
      }
    }
  }
}
