package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.sql.Connection;
import java.sql.SQLException;

/** Holds the table. Its transactions are the outbox's own, unless a subclass joins others. */
public abstract class Database {
  /** What the calling thread's transaction means for a row. */
  public enum Standing {
    /** The row can be part of it. */
    JOINABLE,
    /** There is none, or the row has to wait for its commit. */
    APART,
    /** It should take the row and cannot, because it is on another resource. */
    FOREIGN
  }

  /** Work on a connection. */
  public interface Work<T, X extends Throwable> {
    T on(Connection connection) throws SQLException, X;
  }

  /** An open transaction, which is rolled back unless it is committed before it is closed. */
  public interface Unit extends AutoCloseable {
    Connection connection();

    /** Says which listener is about to run in it. */
    default void entering(ListenerInfo listener) {}

    void commit() throws SQLException;

    @Override
    void close() throws SQLException;
  }

  private final String id;
  private final String name;

  protected Database(String id, String name) {
    this.id = id;
    this.name = name;
  }

  protected abstract Connection acquire() throws SQLException;

  protected void release(Connection connection) throws SQLException {
    connection.close();
  }

  /** How an operator tells it from others: the data source's bean, or "embedded". */
  public String id() {
    return id;
  }

  /** The same object for two that use the same pool. */
  public Object identity() {
    return this;
  }

  /** For messages: "the data source orders". */
  public String name() {
    return name;
  }

  /** How many deliveries may run at once, each of which holds a connection. */
  public abstract int workers();

  public Standing standing() {
    return Standing.APART;
  }

  /** Whether the calling thread has one of the pool's connections. */
  public boolean isHeldByCaller() {
    return false;
  }

  /** Works in the calling thread's transaction, which is {@link Standing#JOINABLE}. */
  public <T> T joining(Work<T, RuntimeException> work, Runnable afterCommit) throws SQLException {
    throw new IllegalStateException("There is no transaction to join.");
  }

  /** Keeps that transaction from committing, even if the failure is swallowed. */
  public void doom() {}

  /** Works and commits on a publisher's thread, which is in no open transaction here. */
  public <T> T apart(Work<T, RuntimeException> work) throws SQLException {
    return alone(work);
  }

  /** Works and commits on a connection of its own. Several statements need not be atomic. */
  public final <T, X extends Throwable> T alone(Work<T, X> work) throws SQLException, X {
    Connection connection = acquire();
    try {
      return committing(connection, work);
    } finally {
      release(connection);
    }
  }

  /** Begins the transaction of a delivery. */
  public Unit begin() throws SQLException {
    Connection connection = acquire();
    try {
      return new PlainUnit(connection, true);
    } catch (SQLException e) {
      release(connection);
      throw e;
    }
  }

  protected final <T, X extends Throwable> T committing(Connection connection, Work<T, X> work)
      throws SQLException, X {
    if (connection.getAutoCommit()) {
      return work.on(connection);
    }
    try (Unit unit = new PlainUnit(connection, false)) {
      T result = work.on(connection);
      unit.commit();
      return result;
    }
  }

  private final class PlainUnit implements Unit {
    private final Connection connection;
    private final boolean owned;
    private final boolean autoCommit;
    private boolean committed;

    PlainUnit(Connection connection, boolean owned) throws SQLException {
      this.connection = connection;
      this.owned = owned;
      autoCommit = connection.getAutoCommit();
      connection.setAutoCommit(false);
    }

    @Override
    public Connection connection() {
      return connection;
    }

    @Override
    public void commit() throws SQLException {
      connection.commit();
      committed = true;
    }

    @Override
    public void close() throws SQLException {
      try {
        if (!committed) {
          connection.rollback();
        }
        connection.setAutoCommit(autoCommit);
      } finally {
        if (owned) {
          release(connection);
        }
      }
    }
  }
}
