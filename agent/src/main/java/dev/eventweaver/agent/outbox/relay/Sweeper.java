package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.OutboxTable.FoundStrand;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Finds the rows that no commit in this JVM has announced: those of a past run or another instance,
 * retries, and what the schedule had no room for. Each sweep starts at the first row, because ids
 * commit out of order.
 */
final class Sweeper {
  private static final long PERIOD = TimeUnit.SECONDS.toNanos(1);
  private static final long LONGEST_REST = TimeUnit.SECONDS.toNanos(10);

  /** A large backlog that cannot move is swept for one part of the time in this many. */
  private static final int REST_FACTOR = 20;

  private static final long LEAVE = TimeUnit.SECONDS.toNanos(5);

  private final TableRelay relay;
  private final RelayContext shared;
  private final Schedule schedule;
  private final Thread thread = Threads.daemon("outbox-sweeper", this::run);

  /** The strands whose oldest row was left for another instance, and until when. */
  private final Map<Long, Long> left = new ConcurrentHashMap<>();

  private long next = System.nanoTime();
  private long restedAt = next;
  private long begun;
  private long ended;
  private boolean stopped;

  /** The time that this sweep's queries took. */
  private long cost;

  Sweeper(TableRelay relay, RelayContext shared, Schedule schedule) {
    this.relay = relay;
    this.shared = shared;
    this.schedule = schedule;
  }

  void start() {
    thread.start();
  }

  synchronized void sweepNow() {
    next = System.nanoTime();
    restedAt = next;
    notifyAll();
  }

  synchronized void sweepIn(long millis) {
    long then = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(Math.min(millis, 60_000));
    if (then - next < 0) {
      next = then;
      notifyAll();
    }
  }

  void leave(long strand) {
    left.put(strand, System.nanoTime() + LEAVE);
  }

  /** Waits for a whole sweep that begins after this call. */
  synchronized void awaitSweep(long deadline) {
    long wanted = begun + 1;
    sweepNow();
    Monitors.until(this, () -> ended >= wanted || stopped, deadline);
  }

  synchronized void stop() {
    stopped = true;
    notifyAll();
  }

  void awaitEnd() {
    Threads.join(thread, 1_000);
  }

  private void run() {
    while (awaitTurn()) {
      cost = 0;
      try {
        OutboxTable table = relay.tableToSweep();
        if (table != null) {
          sweep(table);
        }
        relay.recovered();
      } catch (Refusal | SQLException | RuntimeException e) {
        relay.troubled(e);
      }
      rest();
    }
    synchronized (this) {
      stopped = true;
      notifyAll();
    }
  }

  private synchronized boolean awaitTurn() {
    while (!stopped) {
      long now = System.nanoTime();
      long wait = Math.max(next - now, restedAt - now);
      if (wait <= 0) {
        begun++;
        next = now + PERIOD;
        restedAt = now + LONGEST_REST;
        return true;
      }
      Monitors.once(this, wait);
    }
    return false;
  }

  /** A call of {@link #sweepNow} during the sweep cancels the rest. */
  private synchronized void rest() {
    long now = System.nanoTime();
    restedAt = now + Math.min(restedAt - now, cost * REST_FACTOR);
    ended++;
    notifyAll();
  }

  private void sweep(OutboxTable table) throws SQLException {
    long now = System.nanoTime();
    left.values().removeIf(until -> until - now < 0);
    Set<String> except = schedule.refill();
    Map<List<String>, Optional<Boolean>> known = new HashMap<>();
    long cursor = 0;
    for (List<FoundStrand> window = window(table, cursor, except);
        !window.isEmpty() && !isStopped();
        window = window(table, cursor, except)) {
      for (FoundStrand found : window) {
        cursor = Math.max(cursor, found.lastId());
        String listener = found.address().listener();
        List<String> kind = List.of(found.address().key().toString(), found.event());
        Optional<Boolean> pooled = known.computeIfAbsent(kind, unused -> isPooled(found));
        if (pooled.isEmpty()) {
          if (!shared.listeners().hasListener(listener)) {
            except.add(listener);
          }
        } else if (isDue(found) && !schedule.offer(listener, pooled.get(), found.strand())) {
          except.add(listener);
        }
      }
    }
  }

  private List<FoundStrand> window(OutboxTable table, long afterId, Set<String> except)
      throws SQLException {
    return relay
        .database()
        .inOwnConnection(
            connection -> {
              long start = System.nanoTime();
              List<FoundStrand> window = table.sweep(connection, afterId, except);
              cost += System.nanoTime() - start;
              return window;
            });
  }

  /** Empty if this JVM cannot deliver the rows. */
  private Optional<Boolean> isPooled(FoundStrand found) {
    StoredListener stored = relay.listenerAt(found.address());
    if (stored != null && stored.codec().knows(found.event())) {
      return Optional.of(
          relay.isPooled(stored, shared.routeOf(stored, found.event(), Route.OUTBOX)));
    }
    // One that was here but is not served belongs to a context that is starting or has closed.
    if (stored != null || !shared.listeners().hasEverHad(found.address())) {
      Log.warnOnce(
          "The outbox has rows of %s for %s. This JVM has no such %s now, so they are kept for one that has."
              .formatted(
                  found.event(),
                  found.address().listener(),
                  stored == null ? "listener" : "class"));
    }
    return Optional.empty();
  }

  private boolean isDue(FoundStrand found) {
    Long dueIn = found.dueInMillis();
    if (dueIn != null && dueIn > 0) {
      sweepIn(dueIn);
    }
    return dueIn != null && dueIn <= 0 && !left.containsKey(found.strand());
  }

  private synchronized boolean isStopped() {
    return stopped;
  }
}
