package dev.eventweaver.agent.outbox.relay;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.table.Claim;
import dev.eventweaver.agent.outbox.table.Leases;
import dev.eventweaver.agent.outbox.table.Row;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The relay's logic, in rounds: record the outcomes, renew the leases, claim rows for the free
 * workers. It has no thread and no clock of its own, and one thread at a time runs it.
 *
 * <p>Ids commit out of order, so an older row can appear while its strand's next is being
 * delivered. Two checks keep such a strand exclusive with no lock. Before a claim, no row of the
 * strand may be leased. After it, the row must still be the oldest. Of two rival claims, one always
 * fails its check.
 */
final class Leasing {
  /** How long a listener that was interrupted has to return, before its row goes on without it. */
  static final long GRACE_NANOS = 1_000_000_000;

  /** How long a claimed row waits behind others of its worker, one of which may hang. */
  static final long WAIT_NANOS = 3 * Schedule.BATCH_NANOS;

  /** What is particular to the listeners of this JVM. */
  interface Handler {
    /** The mode in which this JVM would deliver a row now, or null if it cannot. */
    @Nullable Route routeOf(Row row);

    /** Whether its delivery holds one of the pool's connections throughout. */
    boolean isPooled(Row row, Route route);

    /** On a worker. It gives the lease its outcome. */
    void deliver(Lease lease);

    /** The strand's next attempt is so far off. */
    void retryIn(long millis);
  }

  private final Schedule schedule;
  private final Handler handler;
  private final Executor workers;
  private final Supplier<RelaySettings> settings;
  private final Supplier<Database.Capacity> pool;
  private final LongSupplier clock;
  private final Runnable onOutcome;
  final Set<Lease> leases = ConcurrentHashMap.newKeySet();

  Leasing(
      Schedule schedule,
      Handler handler,
      Executor workers,
      Supplier<RelaySettings> settings,
      Supplier<Database.Capacity> pool,
      LongSupplier clock,
      Runnable onOutcome) {
    this.schedule = schedule;
    this.handler = handler;
    this.workers = workers;
    this.settings = settings;
    this.pool = pool;
    this.clock = clock;
    this.onOutcome = onOutcome;
  }

  boolean hasLeases() {
    return !leases.isEmpty();
  }

  /** Whether a round has anything to ask of the database. It first settles what needs none. */
  boolean hasWork() {
    List<Lease> all = List.copyOf(leases);
    long now = clock.getAsLong();
    all.stream()
        .filter(lease -> now - lease.claimedAt >= WAIT_NANOS)
        .forEach(Lease::releaseIfWaiting);
    all.stream()
        .filter(lease -> lease.outcome() instanceof Outcome.Committed)
        .forEach(lease -> forget(lease, true));
    return schedule.hasWork(capacity(), pool.get())
        || leases.stream().anyMatch(lease -> lease.outcome() != null)
        || nanosToRenewal() <= 0;
  }

  /** Until {@link #hasWork} can become true by time alone. */
  long nanosToRest() {
    return Math.min(
        nanosToRenewal(),
        leases.stream().anyMatch(Lease::isWaiting) ? Schedule.BATCH_NANOS : Long.MAX_VALUE);
  }

  /** A lease is renewed after a third of its time, so that a slow round does not cost it. */
  private long nanosToRenewal() {
    long period = TimeUnit.MILLISECONDS.toNanos(settings.get().leaseMillis()) / 3;
    long now = clock.getAsLong();
    return leases.stream()
        .mapToLong(lease -> lease.renewedAt + period - now)
        .min()
        .orElse(Long.MAX_VALUE);
  }

  /** If it fails, no outcome is lost, and the next round takes up the rest. */
  void round(Leases table, Connection connection) throws SQLException {
    record(table, connection);
    if (nanosToRenewal() <= 0) {
      renew(table, connection);
    }
    List<Schedule.Turn> turns =
        schedule.take(capacity(), pool.get(), settings.get().retries().hasAttemptsToSpare());
    try {
      claim(table, connection, turns);
    } finally {
      for (Schedule.Turn unused : turns) {
        giveBack(unused, true);
      }
    }
  }

  private Database.Capacity capacity() {
    int threads = settings.get().threads();
    return new Database.Capacity(Math.max(1, threads - Math.max(1, threads / 8)), threads);
  }

  private void record(Leases table, Connection connection) throws SQLException {
    List<Lease> delivered = new ArrayList<>();
    for (Lease lease : List.copyOf(leases)) {
      Outcome outcome = lease.outcome();
      if (outcome instanceof Outcome.Delivered) {
        delivered.add(lease);
      } else if (outcome instanceof Outcome.Retry retry) {
        boolean own = table.postpone(connection, lease.claim, retry.cause(), retry.afterMillis());
        forget(lease, !own);
        handler.retryIn(retry.afterMillis());
      } else if (outcome instanceof Outcome.Dead dead) {
        table.giveUp(connection, lease.claim, dead.cause(), dead.attempts());
        forget(lease, true);
      } else if (outcome instanceof Outcome.Released released) {
        table.release(connection, lease.claim, released.note());
        forget(lease, false);
        if (released.note() == null) {
          handler.retryIn(0);
        }
      }
    }
    if (table.delete(connection, delivered.stream().map(lease -> lease.claim).toList())
        < delivered.size()) {
      Log.warnOnce(
          "A delivery outlasted its lease, so it may have run twice. That happens if this JVM is paused, or gets no connection, for longer than lease="
              + settings.get().leaseMillis()
              + "ms. Raise that if it recurs.");
    }
    delivered.forEach(lease -> forget(lease, true));
  }

  private void forget(Lease lease, boolean rowIsGone) {
    leases.remove(lease);
    schedule.finish(lease.strand, rowIsGone && lease.strand.next != 0);
  }

  private void renew(Leases table, Connection connection) throws SQLException {
    long now = clock.getAsLong();
    List<Lease> all = List.copyOf(leases);
    table.renew(
        connection,
        all.stream().filter(lease -> !lease.locked).map(lease -> lease.claim).toList(),
        settings.get().leaseMillis());
    all.forEach(lease -> lease.renewedAt = now);
  }

  /** Takes each turn out of the list once it has dealt with it. */
  private void claim(Leases table, Connection connection, List<Schedule.Turn> turns)
      throws SQLException {
    Map<Long, Leases.Head> heads =
        table.heads(connection, turns.stream().map(turn -> turn.strand().id).toList());
    Map<Long, Schedule.Turn> byRow = new LinkedHashMap<>();
    Map<Long, Route> routes = new HashMap<>();
    RetryPolicy policy = settings.get().retries();
    boolean suspect = leases.stream().anyMatch(lease -> policy.isSuspect(lease.claim.row()));
    for (Schedule.Turn turn : List.copyOf(turns)) {
      Leases.Head head = heads.get(turn.strand().id);
      Route route = head == null || !head.row().isDue() ? null : handler.routeOf(head.row());
      if (head == null
          || route == null
          || (suspect && policy.isSuspect(head.row()))
          || isLeased(table, connection, turn, head)) {
        turns.remove(turn);
        giveBack(turn, false);
      } else if (handler.isPooled(head.row(), route) != turn.pooled()
          || !head.row().message().address().listener().equals(turn.listener())) {
        turns.remove(turn);
        turn.worker().release();
        schedule.move(
            turn.strand(),
            head.row().message().address().listener(),
            handler.isPooled(head.row(), route));
      } else {
        suspect |= policy.isSuspect(head.row());
        byRow.put(head.row().id(), turn);
        routes.put(head.row().id(), route);
      }
    }
    long now = clock.getAsLong();
    Map<Lease, Schedule.Worker> claimed = new LinkedHashMap<>();
    List<Claim> claims =
        new ArrayList<>(
            table.claim(connection, List.copyOf(byRow.keySet()), settings.get().leaseMillis()));
    claims.sort(Comparator.comparingLong(claim -> claim.row().id()));
    for (Claim claim : claims) {
      Schedule.Turn turn = requireNonNull(byRow.get(claim.row().id()));
      turns.remove(turn);
      claimed.put(
          new Lease(claim, turn.strand(), requireNonNull(routes.get(claim.row().id())), now),
          turn.worker());
    }
    turns.forEach(turn -> giveBack(turn, false));
    turns.clear();
    start(table, connection, claimed);
  }

  /**
   * A row that this JVM saw while it held the strand has no leased row after it, which spares the
   * search.
   */
  private static boolean isLeased(
      Leases table, Connection connection, Schedule.Turn turn, Leases.Head head)
      throws SQLException {
    return head.next() != 0
        && head.row().id() != turn.strand().next
        && table.isLeased(connection, turn.strand().id);
  }

  private void start(Leases table, Connection connection, Map<Lease, Schedule.Worker> claimed)
      throws SQLException {
    leases.addAll(claimed.keySet());
    Map<Long, Leases.Head> heads = Map.of();
    try {
      heads =
          table.heads(connection, claimed.keySet().stream().map(lease -> lease.strand.id).toList());
    } finally {
      Map<Schedule.Worker, List<Lease>> batches = new LinkedHashMap<>();
      for (Map.Entry<Lease, Schedule.Worker> each : claimed.entrySet()) {
        vet(each.getKey(), heads.get(each.getKey().strand.id));
        batches.computeIfAbsent(each.getValue(), unused -> new ArrayList<>()).add(each.getKey());
      }
      batches.forEach(this::execute);
    }
  }

  /** Ends a lease whose row is not to be delivered after all. */
  private void vet(Lease lease, Leases.@Nullable Head head) {
    Row row = lease.claim.row();
    boolean oldest = head != null && head.row().id() == row.id();
    lease.strand.next = head != null && oldest ? head.next() : 0;
    if (!oldest) {
      lease.end(new Outcome.Released(null));
    } else if (settings.get().retries().isExhausted(row)) {
      fail(
          lease,
          new Outcome.Dead(
              "Its last attempt never ended: its process died, or lost the lease.",
              row.attempts()));
    } else if (settings.get().retries().isSuspect(row)) {
      Log.warn(
          "An attempt of "
              + row.message().address().listener()
              + " at row "
              + row.id()
              + " never ended, as its process died or lost the lease. That row is tried again, apart from others like it.");
    }
  }

  private void execute(Schedule.Worker worker, List<Lease> batch) {
    try {
      if (batch.stream().anyMatch(Lease::isWaiting)) {
        workers.execute(() -> batch.forEach(lease -> run(lease, worker)));
        return;
      }
    } catch (RuntimeException | OutOfMemoryError noThread) {
      Log.fault("starting a worker of the outbox", noThread);
    }
    for (Lease lease : batch) {
      lease.releaseIfWaiting();
      worker.release();
    }
  }

  private void run(Lease lease, Schedule.Worker worker) {
    try {
      if (lease.start(clock.getAsLong())) {
        handler.deliver(lease);
        worker.delivered(lease.nanosRunning(clock.getAsLong()));
      }
    } catch (Throwable fault) {
      Log.fault("delivering from the outbox", fault);
      lease.end(settings.get().retries().after(lease.claim.attempt(), Text.describe(fault)));
    } finally {
      worker.release();
      onOutcome.run();
    }
  }

  private void giveBack(Schedule.Turn turn, boolean again) {
    turn.worker().release();
    schedule.finish(turn.strand(), again);
  }

  /**
   * Interrupts the listeners that have run too long. Any thread may call this. One that ignores the
   * interrupt keeps its worker, but its attempt has failed all the same.
   */
  void enforceTimeout() {
    long timeoutMillis = settings.get().timeoutMillis();
    for (Lease lease : leases) {
      long overdue =
          lease.nanosRunning(clock.getAsLong()) - TimeUnit.MILLISECONDS.toNanos(timeoutMillis);
      if (timeoutMillis > 0 && overdue >= 0 && lease.interrupt() && overdue >= GRACE_NANOS) {
        fail(
            lease,
            settings
                .get()
                .retries()
                .after(
                    lease.claim.attempt(),
                    "It ran longer than timeout="
                        + timeoutMillis
                        + "ms, and ignores its interrupt."));
        onOutcome.run();
      }
    }
  }

  private static void fail(Lease lease, Outcome how) {
    if (lease.end(how)) {
      Log.error(
          lease.describeFailure(how)
              + ": "
              + (how instanceof Outcome.Retry retry
                  ? retry.cause()
                  : ((Outcome.Dead) how).cause()));
    }
  }

  /**
   * Lets go of the rows whose attempts have ended, where their outcome can no longer be recorded.
   */
  void forgetEnded() {
    List.copyOf(leases).stream()
        .filter(lease -> lease.outcome() != null)
        .forEach(lease -> forget(lease, false));
  }
}
