package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.OutboxTable.Sighting;
import dev.eventweaver.agent.outbox.table.Unusable;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  private final Station station;
  private final AddressBook addresses;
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

  Sweeper(Station station, AddressBook addresses, Schedule schedule) {
    this.station = station;
    this.addresses = addresses;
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

  void stop() {
    synchronized (this) {
      stopped = true;
      notifyAll();
    }
    Threads.join(thread, 1_000);
  }

  private void run() {
    while (awaitTurn()) {
      cost = 0;
      try {
        sweep(station.awaitTable(false));
        station.recovered();
      } catch (Unusable e) {
        station.refuse(e);
        break;
      } catch (SQLException | RuntimeException e) {
        station.troubled(e);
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

  private void sweep(OutboxTable table) throws SQLException, Unusable {
    station.database().alone(connection -> table.schema().check(connection));
    long now = System.nanoTime();
    left.values().removeIf(until -> until - now < 0);
    Set<String> except = schedule.refill();
    Map<List<String>, Boolean> known = new HashMap<>();
    long cursor = 0;
    for (List<Sighting> window = window(table, cursor, except);
        !window.isEmpty() && !isStopped();
        window = window(table, cursor, except)) {
      for (Sighting sighting : window) {
        cursor = Math.max(cursor, sighting.lastId());
        String listener = sighting.address().listener();
        List<String> kind = List.of(sighting.address().key().toString(), sighting.event());
        if (!known.computeIfAbsent(kind, unused -> canDeliver(sighting))) {
          if (!addresses.hasListener(listener)) {
            except.add(listener);
          }
        } else if (isDue(sighting) && !schedule.offer(listener, sighting.strand())) {
          except.add(listener);
        }
      }
    }
  }

  private List<Sighting> window(OutboxTable table, long afterId, Set<String> except)
      throws SQLException {
    return station
        .database()
        .alone(
            connection -> {
              long start = System.nanoTime();
              List<Sighting> window = table.sweep(connection, afterId, except);
              cost += System.nanoTime() - start;
              return window;
            });
  }

  private boolean canDeliver(Sighting sighting) {
    Addressee addressee = station.addressee(sighting.address());
    if (addressee != null && addressee.codec().knows(sighting.event())) {
      return true;
    }
    // One that was here but is not served belongs to a context that is starting or has closed.
    if (addressee != null || !addresses.hasEverHad(sighting.address())) {
      Log.warnOnce(
          "The outbox has rows of %s for %s. This JVM has no such %s now, so they are kept for one that has."
              .formatted(
                  sighting.event(),
                  sighting.address().listener(),
                  addressee == null ? "listener" : "class"));
    }
    return false;
  }

  private boolean isDue(Sighting sighting) {
    Long dueIn = sighting.dueInMillis();
    if (dueIn != null && dueIn > 0) {
      sweepIn(dueIn);
    }
    return dueIn != null && dueIn <= 0 && !left.containsKey(sighting.strand());
  }

  private synchronized boolean isStopped() {
    return stopped;
  }
}
