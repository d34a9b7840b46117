package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.Refusal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Holds the table. Its transactions are the outbox's own, unless a subclass joins others. */
public abstract class Database {
  /** Work on a connection. */
  public interface Work<T, X extends Throwable> {
    T on(Connection connection) throws SQLException, X;
  }

  /** The application's open transaction on this database, which a row can be part of. */
  public interface Joined {
    Connection connection();

    /** Whether it has taken a row already, which shows that it reaches the table. */
    boolean isVerified();

    /**
     * Hears of a row that was inserted.
     *
     * @param committed runs after the commit
     * @param undo deletes the row, should only the part of the work that published it be rolled
     *     back
     */
    void add(Runnable committed, Work<?, RuntimeException> undo);

    /** Keeps the transaction from committing, even if the application catches the failure. */
    void markRollbackOnly();
  }

  /**
   * The transaction of a durable delivery, which is rolled back unless it is committed before it is
   * closed.
   */
  public interface ListenerTransaction extends AutoCloseable {
    Connection connection();

    /** The level that it runs at. */
    int isolation();

    /** Runs a last statement, after all that the listener has left to be flushed, and commits. */
    void commit(Work<?, RuntimeException> last) throws SQLException;

    @Override
    void close() throws SQLException;
  }

  /**
   * How many deliveries may run at once.
   *
   * @param shared how many one listener may have, which leaves the rest to others
   */
  public record Capacity(int shared, int total) {}

  private static final int UNKNOWN = -1;

  private final String id;
  private final String name;
  private volatile int isolation = UNKNOWN;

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

  /** For deliveries that each hold a connection. */
  public abstract Capacity capacity();

  /**
   * Whether a listener declares a transaction around itself, and so holds a connection while it
   * runs.
   */
  public boolean isTransactional(CallableListener listener) {
    return false;
  }

  /** The calling thread's transaction, or null if it has none that may write. */
  public @Nullable Joined join() throws SQLException, Refusal {
    return null;
  }

  /** Whether the calling thread may have one of the pool's connections. */
  public boolean isHeldByCaller() {
    return false;
  }

  /**
   * Works on a connection that the calling thread has outside any transaction. Empty if it has
   * none.
   */
  public <T, X extends Throwable> Optional<T> onIdleConnection(Work<Optional<T>, X> work)
      throws SQLException, X {
    return Optional.empty();
  }

  /**
   * Works on a connection of the outbox's own, on which each statement commits. It reads what is
   * committed, since a stricter level would have its statements block or fail those of publishers.
   */
  public final <T, X extends Throwable> T inOwnConnection(Work<T, X> work) throws SQLException, X {
    try (Borrowed own = new Borrowed(true, Connection.TRANSACTION_READ_COMMITTED)) {
      return work.on(own.connection);
    }
  }

  /** Begins the transaction of a durable delivery. */
  public ListenerTransaction begin(CallableListener listener) throws SQLException {
    return new Borrowed(false, UNKNOWN);
  }

  /** The level at which the pool hands its connections out. */
  protected final int defaultIsolation(Connection fresh) throws SQLException {
    if (isolation == UNKNOWN) {
      isolation = fresh.getTransactionIsolation();
    }
    return isolation;
  }

  /** A connection from the pool, which goes back as it came. */
  private final class Borrowed implements ListenerTransaction {
    private final Connection connection = acquire();
    private boolean autoCommitBefore;
    private int level;
    private boolean ready;

    Borrowed(boolean autoCommit, int wantedLevel) throws SQLException {
      try {
        autoCommitBefore = connection.getAutoCommit();
        connection.setAutoCommit(autoCommit);
        level = wantedLevel == UNKNOWN ? defaultIsolation(connection) : wantedLevel;
        if (level != defaultIsolation(connection)) {
          connection.setTransactionIsolation(level);
        }
        ready = true;
      } finally {
        if (!ready) {
          release(connection);
        }
      }
    }

    @Override
    public Connection connection() {
      return connection;
    }

    @Override
    public int isolation() {
      return level;
    }

    @Override
    public void commit(Work<?, RuntimeException> last) throws SQLException {
      last.on(connection);
      connection.commit();
    }

    @Override
    public void close() throws SQLException {
      try {
        if (!connection.getAutoCommit()) {
          connection.rollback();
        }
        if (level != isolation) {
          connection.setTransactionIsolation(isolation);
        }
        connection.setAutoCommit(autoCommitBefore);
      } finally {
        release(connection);
      }
    }
  }
}
