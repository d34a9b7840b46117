package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.weave.JoinPoint.Style.AROUND;
import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.check.detect.SqlText.Effect;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Sees what passes through a connection of any driver or pool, in a delivery or not.
 *
 * <p>A call passes through wrappers, all of them woven. The outermost tells what the statement
 * does, and the innermost on which connection, since that is where a commit really arrives.
 */
final class JdbcCalls {
  private static final int RECENT = 16;
  private static final int MAX_CACHED_CHARS = 1_000_000;
  private static final SqlText UPDATE = new SqlText(Effect.WRITES, "an update");
  private static final SqlText UNSEEN =
      new SqlText(Effect.UNKNOWN, "a statement that was prepared before the check");
  private static final SqlText SCHEMA = new SqlText(Effect.SETS_SESSION, "a change of schema");
  private static final SqlText SAVEPOINT = new SqlText(Effect.UNKNOWN, "a savepoint");
  private static final SqlText DRIVER = new SqlText(Effect.UNKNOWN, "the driver's own API");

  private final ThreadObservations threads;
  private final Receiver receiver;
  private final WeakIdentityMap<Object, String> longLived = new WeakIdentityMap<>();
  private final Map<String, Parsed> parsed = new ConcurrentHashMap<>();
  private final AtomicInteger cachedChars = new AtomicInteger();

  private record Parsed(SqlSyntax syntax, SqlText sql) {}

  /** One call that has ended, as the pool's wrapper and the driver saw it. */
  record Execution(Object outermost, Object innermost, SqlText sql) {
    /** The driver's; null if the call failed for a closed one. */
    @Nullable Connection connection() {
      return connectionOf(innermost);
    }

    /** The one that the application will close. */
    @Nullable Connection wrapper() {
      return connectionOf(outermost);
    }

    private static @Nullable Connection connectionOf(Object called) {
      try {
        Object owner = called instanceof ResultSet rows ? rows.getStatement() : called;
        return owner instanceof Statement statement
            ? statement.getConnection()
            : (Connection) owner;
      } catch (SQLException closed) {
        return null;
      }
    }
  }

  interface Receiver {
    void executed(@Nullable Observation innermost, Execution execution) throws SQLException;

    /** Once the connection, or a wrapper of it, has been closed. */
    void closed(@Nullable Observation innermost, Connection connection);
  }

  /** Most statements are closed soon, and so never reach the map that all threads share. */
  private static final class OfThread {
    final @Nullable Object[] statements = new Object[RECENT];
    final String[] texts = new String[RECENT];
    int next;
    @Nullable Object innermost;

    int indexOf(@Nullable Object statement) {
      for (int i = 0; i < RECENT; i++) {
        if (statements[i] == statement) {
          return i;
        }
      }
      return -1;
    }
  }

  JdbcCalls(ThreadObservations threads, Receiver receiver) {
    this.threads = threads;
    this.receiver = receiver;
  }

  List<Probe> probes() {
    Advice unwrap =
        threads.everywhere(
            (delivery, self, type) ->
                delivery != null
                        && self instanceof Connection
                        && type instanceof Class<?> wanted
                        && !wanted.getName().startsWith("java.")
                    ? call(delivery, self, null, DRIVER)
                    : null);
    return List.of(
        Probe.inAll(
            Connection.class,
            AROUND,
            threads.everywhere(this::preparing),
            "prepareStatement",
            "prepareCall"),
        Probe.inAll(
            Connection.class, AROUND, calls(Connection.class, SCHEMA), "setSchema", "setCatalog"),
        Probe.inAll(Connection.class, AROUND, calls(Connection.class, SAVEPOINT), "setSavepoint"),
        Probe.inAll(Connection.class, AROUND, unwrap, "unwrap"),
        Probe.inAll(
            Statement.class, AROUND, calls(Statement.class, UNSEEN), "execute", "executeQuery"),
        Probe.inAll(
            Statement.class,
            AROUND,
            calls(Statement.class, UPDATE),
            "executeUpdate",
            "executeLargeUpdate",
            "addBatch",
            "executeBatch",
            "executeLargeBatch"),
        // A class that is being loaded matches both of these, and a method takes only one.
        Probe.inAll(Statement.class, AROUND, threads.everywhere(this::closing), "close"),
        Probe.inAll(Connection.class, AROUND, threads.everywhere(this::closing), "close"),
        Probe.inAll(
            ResultSet.class,
            AROUND,
            calls(ResultSet.class, UPDATE),
            "updateRow",
            "insertRow",
            "deleteRow"));
  }

  private OfThread ofThread() {
    return threads.part(OfThread.class, OfThread::new);
  }

  private @Nullable Ending preparing(
      @Nullable Observation delivery, Object self, @Nullable Object sql) {
    return sql instanceof String text ? (statement, thrown) -> remember(statement, text) : null;
  }

  private void remember(@Nullable Object statement, String text) {
    OfThread own = ofThread();
    // One statement comes back through each woven method on its way, and is closed only once.
    if (statement == null || own.indexOf(statement) >= 0) {
      return;
    }
    int place = own.indexOf(null);
    if (place < 0) {
      place = own.next++ & (RECENT - 1);
      longLived.putIfAbsent(requireNonNull(own.statements[place]), own.texts[place]);
    }
    own.statements[place] = statement;
    own.texts[place] = text;
  }

  private @Nullable Ending closing(
      @Nullable Observation delivery, Object self, @Nullable Object none) {
    if (self instanceof Connection connection) {
      return (result, thrown) -> receiver.closed(delivery, connection);
    }
    OfThread own = ofThread();
    int place = own.indexOf(self);
    if (place >= 0) {
      own.statements[place] = null;
    }
    return null;
  }

  private Advice calls(Class<?> type, SqlText otherwise) {
    return threads.everywhere(
        (delivery, self, first) ->
            type.isInstance(self) ? call(delivery, self, first, otherwise) : null);
  }

  private @Nullable Ending call(
      @Nullable Observation delivery, Object self, @Nullable Object first, SqlText otherwise) {
    OfThread own = ofThread();
    boolean inner = own.innermost != null;
    own.innermost = self;
    if (inner) {
      return null;
    }
    String text = self instanceof Statement ? textOf(self, first, own) : null;
    return (result, thrown) -> {
      Object innermost = requireNonNull(own.innermost);
      own.innermost = null;
      receiver.executed(
          delivery,
          new Execution(
              self, innermost, text == null ? otherwise : parse(text, SqlSyntax.of(innermost))));
    };
  }

  private @Nullable String textOf(Object statement, @Nullable Object first, OfThread own) {
    if (first instanceof String given) {
      return given;
    }
    int place = own.indexOf(statement);
    return place < 0 ? longLived.get(statement) : own.texts[place];
  }

  private SqlText parse(String text, SqlSyntax syntax) {
    Parsed known = parsed.get(text);
    if (known == null || known.syntax != syntax) {
      known = new Parsed(syntax, SqlText.read(text, syntax));
      if (cachedChars.addAndGet(text.length() + 200) > MAX_CACHED_CHARS) {
        cachedChars.set(0);
        parsed.clear();
      } else {
        parsed.put(text, known);
      }
    }
    return known.sql;
  }
}
