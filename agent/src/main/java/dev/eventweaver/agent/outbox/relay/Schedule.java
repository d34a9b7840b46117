package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.outbox.database.Database;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The strands that probably have a row to deliver, and the sharing of workers among their
 * listeners. It holds hints and no rows, so it may drop what it has no room for: a sweep finds that
 * again.
 */
final class Schedule {
  private static final int CAPACITY = 5_000;
  private static final int LOW = CAPACITY / 5;

  /**
   * A claim costs as much as a quick delivery. So under a backlog a worker gets as many strands as
   * take it this long.
   */
  static final long BATCH_NANOS = 100_000_000;

  private static final int MAX_BATCH = 16;

  /** The strands of one listener, so that its backlog is not in the way of another's. */
  private static final class Group {
    final String listener;

    /**
     * Whether each delivery holds one of the pool's connections, of which the publishers need some.
     */
    final boolean pooled;

    final Deque<Strand> ready = new ArrayDeque<>();
    int taken;
    int workers;

    /** About how long a delivery takes. */
    long nanos = BATCH_NANOS;

    /** A hint was dropped. Until a sweep has found it, no newer one may get ahead. */
    boolean overflowed;

    Group(String listener, boolean pooled) {
      this.listener = listener;
      this.pooled = pooled;
    }
  }

  /** A strand that is ready, or taken. */
  static final class Strand {
    final long id;

    /**
     * The row that followed the last one that this JVM delivered, or 0. For the relay's thread
     * alone.
     */
    long next;

    private Group group;

    /** Whether a row was committed since it was taken. */
    private boolean woken;

    private Strand(long id, Group group) {
      this.id = id;
      this.group = group;
    }
  }

  /** One worker's share of the limits, until each of its turns has released it. */
  final class Worker {
    private final Group group;
    private int turns;

    private Worker(Group group, int turns) {
      this.group = group;
      this.turns = turns;
    }

    void release() {
      synchronized (Schedule.this) {
        count(group, --turns == 0 ? -1 : 0);
      }
    }

    void delivered(long nanos) {
      synchronized (Schedule.this) {
        group.nanos += (nanos - group.nanos) / 8;
      }
    }
  }

  /** A strand to try, and the worker that is set aside for it. */
  record Turn(Strand strand, Worker worker, String listener, boolean pooled) {}

  private final Runnable onWork;
  private final Runnable onLow;
  private final Map<String, Group> groups = new LinkedHashMap<>();
  private final Map<Long, Strand> strands = new HashMap<>();
  private int workers;
  private int pooledWorkers;
  private long turns;
  private boolean starved;
  private boolean stopped;

  /**
   * @param onWork says that {@link #take} may have something
   * @param onLow asks for a sweep
   */
  Schedule(Runnable onWork, Runnable onLow) {
    this.onWork = onWork;
    this.onLow = onLow;
  }

  /** A row of this strand was committed just now. */
  synchronized void wake(String listener, boolean pooled, long strand) {
    Strand known = strands.get(strand);
    if (known != null) {
      known.woken = true;
    } else {
      offer(listener, pooled, strand);
    }
  }

  /** Returns false if the listener has no room. */
  synchronized boolean offer(String listener, boolean pooled, long strand) {
    if (stopped || strands.containsKey(strand)) {
      return true;
    }
    Group group = group(listener, pooled);
    group.overflowed |= group.ready.size() >= CAPACITY;
    if (!group.overflowed) {
      add(new Strand(strand, group));
    }
    return !group.overflowed;
  }

  private Group group(String listener, boolean pooled) {
    return groups.computeIfAbsent(pooled + listener, unused -> new Group(listener, pooled));
  }

  private void add(Strand strand) {
    strands.put(strand.id, strand);
    strand.group.ready.add(strand);
    onWork.run();
  }

  /** Called as a sweep begins. Returns the listeners that still have enough to do. */
  synchronized Set<String> refill() {
    Set<String> full = new HashSet<>();
    for (Group group : groups.values()) {
      group.overflowed &= group.ready.size() > LOW;
      if (group.overflowed) {
        full.add(group.listener);
      }
    }
    return full;
  }

  synchronized boolean hasWork(Database.Capacity all, Database.Capacity pool) {
    return leastServed(all, pool) != null;
  }

  /** Takes strands for all free workers, each of which goes to the listener that has the fewest. */
  synchronized List<Turn> take(Database.Capacity all, Database.Capacity pool, boolean inBatches) {
    List<Turn> taken = new ArrayList<>();
    for (Group group = leastServed(all, pool); group != null; group = leastServed(all, pool)) {
      int share = group.ready.size() / Math.min(all.shared(), (group.pooled ? pool : all).shared());
      int size =
          (int)
              Math.max(
                  1,
                  Math.min(
                      Math.min(share, inBatches ? MAX_BATCH : 1),
                      BATCH_NANOS / Math.max(1, group.nanos)));
      Worker worker = new Worker(group, size);
      for (int i = 0; i < size; i++) {
        Strand strand = group.ready.remove();
        strand.woken = false;
        taken.add(new Turn(strand, worker, group.listener, group.pooled));
      }
      group.taken += size;
      count(group, 1);
      // To the back, so that listeners take turns.
      groups.put(group.pooled + group.listener, groups.remove(group.pooled + group.listener));
    }
    return taken;
  }

  private @Nullable Group leastServed(Database.Capacity all, Database.Capacity pool) {
    Group best = null;
    for (Group group : groups.values()) {
      if (!stopped
          && !group.ready.isEmpty()
          && (best == null || group.workers < best.workers)
          && hasRoom(group, workers, all)
          && (!group.pooled || hasRoom(group, pooledWorkers, pool))) {
        best = group;
      }
    }
    return best;
  }

  /**
   * Of the workers that are kept back, a listener gets no more than it leaves, so one that hangs
   * stops no other.
   */
  private static boolean hasRoom(Group group, int busy, Database.Capacity capacity) {
    return busy < capacity.shared() || group.workers < capacity.total() - busy;
  }

  private void count(Group group, int change) {
    group.workers += change;
    workers += change;
    pooledWorkers += group.pooled ? change : 0;
  }

  /** Gives a strand back. It stays ready if it has more rows. */
  void finish(Strand strand, boolean more) {
    boolean low;
    synchronized (this) {
      Group group = strand.group;
      group.taken--;
      turns++;
      strands.remove(strand.id);
      if (more || strand.woken) {
        add(strand);
      }
      starved &= !strands.isEmpty();
      low = group.overflowed && group.ready.size() <= LOW;
      notifyAll();
    }
    if (low) {
      onLow.run();
    }
  }

  /** Gives a strand back whose oldest row is another listener's, or in another mode. */
  synchronized void move(Strand strand, String listener, boolean pooled) {
    strand.group.taken--;
    strand.group = group(listener, pooled);
    add(strand);
  }

  /** Forgets the strands that are ready, as their table is gone. */
  synchronized void clear() {
    for (Group group : groups.values()) {
      group.ready.forEach(strand -> strands.remove(strand.id));
      group.ready.clear();
      group.overflowed = false;
    }
    notifyAll();
  }

  synchronized boolean isBusy() {
    return !stopped && !strands.isEmpty();
  }

  /**
   * Waits until the strand has no row that can be delivered now, and returns whether that is so. A
   * worker does not wait. Nor does anyone, for the rest of this backlog, once a wait has seen no
   * delivery end for this long: the callers may hold what the workers need.
   */
  synchronized boolean awaitStrand(
      String listener, long strand, boolean isWorker, Duration patience) {
    for (Group group : groups.values()) {
      if (group.overflowed
          && group.listener.equals(listener)
          && !stopped
          && !strands.containsKey(strand)) {
        add(new Strand(strand, group));
      }
    }
    while (!stopped && strands.containsKey(strand)) {
      if (starved || isWorker) {
        return false;
      }
      long before = turns;
      starved |=
          !Monitors.until(
              this,
              () -> stopped || turns != before || !strands.containsKey(strand),
              System.nanoTime() + patience.toNanos());
    }
    return true;
  }

  /** Waits until these listeners have no strand left. */
  synchronized void awaitIdle(Predicate<String> listeners, BooleanSupplier giveUp, long deadline) {
    Monitors.until(
        this,
        () ->
            stopped
                || giveUp.getAsBoolean()
                || groups.values().stream()
                    .noneMatch(
                        group ->
                            group.taken + group.ready.size() > 0 && listeners.test(group.listener)),
        deadline);
  }

  /** Has those who wait look at their conditions again. */
  synchronized void nudge() {
    notifyAll();
  }

  /** Hands out no more strands. */
  synchronized void stop() {
    stopped = true;
    notifyAll();
  }
}
