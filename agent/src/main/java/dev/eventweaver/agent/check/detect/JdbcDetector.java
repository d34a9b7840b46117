package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.TRANSACTION;
import static dev.eventweaver.agent.weave.JoinPoint.Style.AROUND;
import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;

import dev.eventweaver.agent.check.detect.SqlText.Effect;
import dev.eventweaver.agent.check.evidence.CheckFinding;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Probe;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Judges what a listener does on a connection. What is still uncommitted when it returns is in
 * somebody else's transaction, and a connection that is still open then is somebody else's session.
 * That holds under Spring, under core and by hand alike.
 */
final class JdbcDetector implements HazardDetector, JdbcCalls.Receiver {
  private static final int MAX_PENDING = 256;

  private final ThreadObservations threads;
  private final ReadBacks readBacks;
  private final LostWrites lostWrites;
  private final JdbcCalls calls;
  private final WeakIdentityMap<Object, Transaction> transactions = new WeakIdentityMap<>();

  /** What is known of one connection's transaction. */
  private static final class Transaction {
    /** Whether SQL has begun it, so that auto-commit says nothing. */
    volatile boolean begunByText;

    /** Whether it has done more than read, and since when. */
    volatile boolean dirty;

    volatile long dirtySince;
  }

  private record Pending(
      Connection connection,
      @Nullable Connection wrapper,
      boolean inTransaction,
      SqlText sql,
      String place) {
    boolean isOn(Object closed) {
      return closed == connection || closed == wrapper;
    }

    boolean concernsSession() {
      return sql.effect() == Effect.READS_SESSION || sql.effect() == Effect.SETS_SESSION;
    }
  }

  private static final class Notes {
    final List<Pending> pending = new ArrayList<>(2);
    final Set<String> written = new HashSet<>(2);
  }

  /** The latest change that a thread has made to a session which it still has. */
  private static final class SessionChange {
    @Nullable Pending change;
    long time;
  }

  JdbcDetector(ThreadObservations threads, ReadBacks readBacks, LostWrites lostWrites) {
    this.lostWrites = lostWrites;
    this.threads = threads;
    this.readBacks = readBacks;
    calls = new JdbcCalls(threads, this);
  }

  @Override
  public List<Probe> probes() {
    List<Probe> probes = new ArrayList<>(calls.probes());
    probes.add(
        Probe.inAll(
            Connection.class,
            BEFORE,
            threads.everywhere((delivery, self, none) -> ending(delivery, self, true)),
            "commit"));
    probes.add(
        Probe.inAll(
            Connection.class,
            BEFORE,
            threads.everywhere(
                (delivery, self, savepoint) ->
                    savepoint == null ? ending(delivery, self, false) : null),
            "rollback"));
    probes.add(
        Probe.inAll(
            Connection.class, AROUND, threads.everywhere(this::switching), "setAutoCommit"));
    return probes;
  }

  @Override
  public void executed(@Nullable Observation innermost, JdbcCalls.Execution execution)
      throws SQLException {
    SqlText sql = execution.sql();
    Effect effect = sql.effect();
    readBacks.read(innermost, sql.reads());
    Connection connection =
        innermost == null && effect == Effect.READS ? null : execution.connection();
    if (connection == null || connection.isClosed()) {
      return;
    }
    if (effect == Effect.ENDS) {
      ending(innermost, connection, sql.label().matches("commit|end"));
      return;
    }
    Transaction transaction = transactions.get(connection);
    transaction =
        transaction != null ? transaction : transactions.putIfAbsent(connection, new Transaction());
    if (effect == Effect.BEGINS) {
      transaction.begunByText = true;
      return;
    }
    boolean inTransaction = transaction.begunByText || !connection.getAutoCommit();
    if (inTransaction && effect != Effect.READS && !transaction.dirty) {
      transaction.dirtySince = System.nanoTime();
      transaction.dirty = true;
    }
    SessionChange session = threads.part(SessionChange.class, SessionChange::new);
    for (Observation each : innermost == null ? List.<Observation>of() : innermost.chain()) {
      Pending earlier = session.change;
      if (earlier != null
          && !each.isElsewhere()
          && earlier.connection == connection
          && session.time - each.began() < 0) {
        each.evidence()
            .doubt(
                "it uses a connection whose session its publisher has changed, by "
                    + earlier.sql.label());
      }
      ran(each, execution, connection, inTransaction);
    }
    if (effect == Effect.SETS_SESSION && (session.change == null || innermost == null)) {
      session.change = new Pending(connection, execution.wrapper(), inTransaction, sql, "");
      session.time = System.nanoTime();
    }
  }

  private void ran(
      Observation delivery,
      JdbcCalls.Execution execution,
      Connection connection,
      boolean inTransaction) {
    MutationDetector.usedConnection(delivery);
    if (HibernateDetector.isFlushingForPublisher(delivery)) {
      return;
    }
    SqlText sql = execution.sql();
    Notes notes = delivery.part(Notes.class, Notes::new);
    notes.written.addAll(sql.writes());
    for (Pending known : notes.pending) {
      if (known.connection == connection
          && known.inTransaction == inTransaction
          && known.sql.label().equals(sql.label())) {
        return;
      }
    }
    String place = sql.effect() == Effect.READS ? "" : delivery.place(sql.label());
    Pending pending = new Pending(connection, execution.wrapper(), inTransaction, sql, place);
    if (notes.pending.size() == MAX_PENDING) {
      delivery.evidence().doubt("it runs more different statements than a check can follow");
    } else if ((inTransaction || pending.concernsSession()) && !delivery.isElsewhere()) {
      notes.pending.add(pending);
    }
  }

  private @Nullable Ending ending(
      @Nullable Observation innermost, Object connection, boolean commits) {
    if (commits) {
      lostWrites.committed(
          connection, "that connection commits later, as when auto-commit is turned on again");
    } else {
      lostWrites.discarded(connection);
    }
    Transaction transaction = transactions.get(connection);
    for (Observation each : innermost == null ? List.<Observation>of() : innermost.chain()) {
      if (each.sharesTransaction()
          && transaction != null
          && transaction.dirty
          && transaction.dirtySince - each.began() < 0) {
        each.saw(TRANSACTION.because("commits or rolls back its publisher's transaction"));
      }
      Notes notes = each.part(Notes.class);
      if (notes != null) {
        notes.pending.replaceAll(
            was ->
                was.connection == connection
                    ? new Pending(was.connection, was.wrapper, false, was.sql, was.place)
                    : was);
        notes.pending.removeIf(done -> !done.inTransaction && !done.concernsSession());
      }
    }
    if (transaction != null) {
      transaction.dirty = false;
      transaction.begunByText = false;
    }
    return null;
  }

  /** Turning auto-commit on is a commit. */
  private Ending switching(@Nullable Observation innermost, Object self, @Nullable Object none) {
    return (result, thrown) -> {
      if (thrown == null && self instanceof Connection connection && connection.getAutoCommit()) {
        ending(innermost, connection, true);
      }
    };
  }

  @Override
  public void closed(@Nullable Observation innermost, Connection self) {
    lostWrites.discarded(self);
    // What has no wrapper may be a pool's own doing, as it sets a session up or resets it.
    SessionChange session = threads.part(SessionChange.class, SessionChange::new);
    if (session.change != null
        && (session.change.isOn(self) || session.change.wrapper == session.change.connection)) {
      session.change = null;
    }
    for (Observation each : innermost == null ? List.<Observation>of() : innermost.chain()) {
      each.part(Notes.class, Notes::new)
          .pending
          .removeIf(own -> !own.inTransaction && (own.isOn(self) || own.wrapper == own.connection));
    }
  }

  @Override
  public void end(Observation delivery) {
    Notes notes = delivery.part(Notes.class);
    if (notes == null) {
      return;
    }
    notes.pending.forEach(pending -> judge(delivery, pending));
    Observation departure = delivery.departure();
    if (delivery.isMovedOnlyByRule()
        && departure != null
        && departure.leftTransaction()
        && !notes.written.isEmpty()) {
      delivery
          .evidence()
          .caveat(
              "it writes, which without the rule may have been a part of its publisher's transaction");
    }
    // A write in the publisher's transaction is a hazard already, and a move takes nothing from
    // readers who never waited.
    Set<String> tables = new HashSet<>(notes.written);
    notes.pending.forEach(pending -> tables.removeAll(pending.sql.writes()));
    if (!delivery.isElsewhere() || delivery.isMovedOnlyByRule()) {
      readBacks.wrote(delivery, tables);
    }
  }

  @Override
  public void handOver(Observation departure) {
    if (departure.route().moves() && !departure.evidence().listener().async()) {
      readBacks.willWrite(departure.evidence());
    }
  }

  static boolean hasWritten(Observation delivery) {
    return !delivery.part(Notes.class, Notes::new).written.isEmpty();
  }

  private void judge(Observation delivery, Pending pending) {
    Effect effect = pending.sql.effect();
    String label = pending.sql.label();
    ListenerEvidence evidence = delivery.evidence();
    if (pending.concernsSession()) {
      String verb = effect == Effect.SETS_SESSION ? "changes" : "reads";
      if (pending.inTransaction) {
        delivery.saw(
            TRANSACTION.because(verb + " the state of its publisher's database session: " + label),
            pending.place);
      } else {
        evidence.doubt(
            "it "
                + verb
                + " the state of a database session that may be its publisher's: "
                + label
                + ", at "
                + pending.place);
      }
    } else if (effect == Effect.UNKNOWN) {
      evidence.doubt(
          "it does what may or may not write in its publisher's transaction: "
              + label
              + ", at "
              + pending.place);
    } else if (delivery.followsTransaction()) {
      if (effect == Effect.WRITES) {
        lostWrites.add(
            delivery,
            Arrays.asList(pending.connection, pending.wrapper),
            label,
            pending.place,
            TransactionDetector.declaredWriting(delivery));
        // It is the fault of the innermost listener alone.
        for (Observation outer : delivery.chain().subList(0, delivery.chain().size() - 1)) {
          outer
              .part(Notes.class, Notes::new)
              .pending
              .removeIf(same -> outer.followsTransaction() && same.sql.label().equals(label));
        }
      }
    } else if (effect == Effect.READS) {
      evidence.caveat(CheckFinding.READS_IN_TRANSACTION);
    } else {
      String verb = effect == Effect.LOCKS ? "takes locks" : "writes";
      delivery.saw(
          TRANSACTION.because(verb + " in its publisher's transaction: " + label), pending.place);
    }
  }
}
