package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.TRANSACTION;
import static dev.eventweaver.agent.weave.JoinPoint.Style.AROUND;
import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;

import dev.eventweaver.agent.check.detect.SqlText.Effect;
import dev.eventweaver.agent.check.evidence.CheckFinding;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import dev.eventweaver.agent.weave.Probe;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Watches every JDBC driver and pool. A write that is still uncommitted when the listener returns
 * is in somebody else's transaction. That holds under Spring, under core and by hand alike.
 *
 * <p>A call passes through wrappers, all of them woven. The outermost tells what the statement
 * does, and the innermost on which connection, since that is where a commit really arrives.
 */
final class JdbcDetector implements HazardDetector {
  private static final int MAX_UNCOMMITTED = 256;
  private static final SqlText UPDATE = new SqlText(Effect.WRITES, "an update");
  private static final SqlText UNSEEN =
      new SqlText(Effect.UNKNOWN, "a statement that was prepared before the check");

  private final ThreadObservations threads;
  private final WeakIdentityMap<Object, String> prepared = new WeakIdentityMap<>();

  /** For each connection with uncommitted writes, the time of the first. */
  private final WeakIdentityMap<Object, Long> dirtySince = new WeakIdentityMap<>();

  private record Uncommitted(Connection connection, SqlText sql, String place) {}

  private static final class Notes {
    final List<Uncommitted> uncommitted = new ArrayList<>();
    boolean executing;
    @Nullable Statement innermost;
  }

  JdbcDetector(ThreadObservations threads) {
    this.threads = threads;
  }

  @Override
  public List<Probe> probes() {
    Advice query = threads.advice((delivery, self, sql) -> execute(delivery, self, sql, UNSEEN));
    Advice update =
        threads.advice(
            (delivery, self, sql) -> execute(delivery, self, sql, UPDATE), this::updateOutside);
    Advice row =
        threads.advice(
            (delivery, self, none) ->
                self instanceof ResultSet rows ? run(delivery, rows.getStatement(), UPDATE) : null);
    Advice end =
        threads.advice(this::ending, (self, savepoint) -> savepoint == null ? clean(self) : null);
    Advice reset = threads.advice(this::switching, (self, none) -> clean(self));
    return List.of(
        Probe.inAll(Connection.class, AROUND, this::prepare, "prepareStatement", "prepareCall"),
        Probe.inAll(Connection.class, BEFORE, end, "commit", "rollback"),
        Probe.inAll(Connection.class, AROUND, reset, "setAutoCommit"),
        Probe.inAll(Connection.class, BEFORE, (self, first, second) -> clean(self), "close"),
        Probe.inAll(Statement.class, AROUND, query, "execute", "executeQuery"),
        Probe.inAll(
            Statement.class,
            AROUND,
            update,
            "executeUpdate",
            "executeLargeUpdate",
            "addBatch",
            "executeBatch",
            "executeLargeBatch"),
        Probe.inAll(ResultSet.class, AROUND, row, "updateRow", "insertRow", "deleteRow"));
  }

  /** Outside deliveries too, since a listener may keep a statement that was prepared earlier. */
  private @Nullable Exit prepare(
      @Nullable Object self, @Nullable Object sql, @Nullable Object more) {
    if (!(sql instanceof String text)) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object statement, @Nullable Throwable thrown) {
        if (statement != null) {
          prepared.putIfAbsent(statement, text);
        }
        return statement;
      }
    };
  }

  private ThreadObservations.@Nullable Ending execute(
      Observation delivery, Object self, @Nullable Object sql, SqlText otherwise) {
    if (!(self instanceof Statement statement)) {
      return null;
    }
    String text = sql instanceof String given ? given : prepared.get(statement);
    boolean inner = delivery.part(Notes.class, Notes::new).executing;
    return run(delivery, statement, inner || text == null ? otherwise : SqlText.read(text));
  }

  private ThreadObservations.@Nullable Ending run(
      Observation delivery, @Nullable Statement statement, SqlText sql) {
    Notes notes = delivery.part(Notes.class, Notes::new);
    if (statement == null) {
      return null;
    }
    notes.innermost = statement;
    if (notes.executing) {
      return null;
    }
    notes.executing = true;
    return (result, thrown) -> {
      Statement innermost = notes.innermost;
      notes.executing = false;
      notes.innermost = null;
      Connection connection = transactionOf(innermost);
      for (Observation each : delivery.chain()) {
        ran(each, connection, sql);
      }
      if (connection != null && sql.effect() == Effect.WRITES) {
        dirtySince.putIfAbsent(connection, System.nanoTime());
      }
    };
  }

  private void ran(Observation delivery, @Nullable Connection connection, SqlText sql) {
    MutationDetector.usedConnection(delivery);
    if (connection == null || HibernateDetector.isFlushingForPublisher(delivery)) {
      return;
    }
    List<Uncommitted> uncommitted = delivery.part(Notes.class, Notes::new).uncommitted;
    for (Uncommitted known : uncommitted) {
      if (known.connection == connection && known.sql.label().equals(sql.label())) {
        return;
      }
    }
    if (uncommitted.size() < MAX_UNCOMMITTED) {
      String place = sql.effect() == Effect.READS ? "" : delivery.place(sql.label());
      uncommitted.add(new Uncommitted(connection, sql, place));
    } else {
      delivery.evidence().doubt("it runs more different statements than a check can follow");
    }
  }

  /** The statement's connection, if that is in a transaction. */
  private static @Nullable Connection transactionOf(@Nullable Statement statement) {
    try {
      Connection connection = statement == null ? null : statement.getConnection();
      return connection == null || connection.getAutoCommit() ? null : connection;
    } catch (SQLException closed) {
      // Then the statement fails too.
      return null;
    }
  }

  private @Nullable Exit updateOutside(Object self, @Nullable Object sql) {
    Connection connection = self instanceof Statement statement ? transactionOf(statement) : null;
    if (connection != null && dirtySince.get(connection) == null) {
      dirtySince.putIfAbsent(connection, System.nanoTime());
    }
    return null;
  }

  private @Nullable Exit clean(@Nullable Object connection) {
    if (connection instanceof Connection) {
      dirtySince.remove(connection);
    }
    return null;
  }

  private ThreadObservations.@Nullable Ending ending(
      Observation delivery, Object connection, @Nullable Object savepoint) {
    if (savepoint != null) {
      return null;
    }
    Long since = dirtySince.remove(connection);
    for (Observation each : delivery.chain()) {
      if (since != null && since - each.began() < 0) {
        each.saw(TRANSACTION.because("commits or rolls back its publisher's transaction"));
      }
      Notes notes = each.part(Notes.class);
      if (notes != null) {
        notes.uncommitted.removeIf(write -> write.connection == connection);
      }
    }
    return null;
  }

  /** Turning auto-commit on is a commit. */
  private ThreadObservations.Ending switching(
      Observation delivery, Object self, @Nullable Object none) {
    return (result, thrown) -> {
      if (thrown == null && self instanceof Connection connection && connection.getAutoCommit()) {
        ending(delivery, connection, null);
      }
    };
  }

  @Override
  public void end(Observation delivery) {
    Notes notes = delivery.part(Notes.class);
    for (Uncommitted each : notes == null ? List.<Uncommitted>of() : notes.uncommitted) {
      Effect effect = each.sql.effect();
      String label = each.sql.label();
      if (delivery.followsTransaction()) {
        if (effect == Effect.WRITES) {
          delivery.evidence().caveat(HibernateDetector.WRITES_TOO_LATE);
        }
      } else if (effect == Effect.READS) {
        delivery.evidence().caveat(CheckFinding.READS_IN_TRANSACTION);
      } else if (effect == Effect.UNKNOWN) {
        delivery
            .evidence()
            .doubt(
                "it runs SQL that may or may not write in its publisher's transaction: "
                    + label
                    + ", at "
                    + each.place);
      } else {
        String verb = effect == Effect.LOCKS ? "takes locks" : "writes";
        delivery.saw(
            TRANSACTION.because(verb + " in its publisher's transaction: " + label), each.place);
      }
    }
  }
}
