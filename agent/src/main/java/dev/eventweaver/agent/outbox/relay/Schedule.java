package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The strands that probably have a row to deliver, and the workers that try them. It holds hints
 * and no rows, so it may drop what it has no room for: a sweep finds that again.
 */
final class Schedule {
  private static final int CAPACITY = 5_000;
  private static final int LOW = CAPACITY / 5;
  private static final long IDLE_NANOS = TimeUnit.SECONDS.toNanos(30);

  /** The strands of one listener, so that its backlog is not in the way of another's. */
  private static final class Line {
    final String listener;
    final Deque<Long> ready = new ArrayDeque<>();
    int running;

    /** A hint was dropped. Until a sweep has found it, no newer one may get ahead. */
    boolean overflowed;

    Line(String listener) {
      this.listener = listener;
    }
  }

  private record Turn(Line line, long strand) {}

  private final LongPredicate deliverNext;
  private final IntSupplier limit;
  private final Runnable hungry;
  private final Map<String, Line> lines = new LinkedHashMap<>();

  /** Those that are ready or running, and whether a commit has come since their turn began. */
  private final Map<Long, Boolean> strands = new HashMap<>();

  private final Set<Thread> workers = new HashSet<>();

  /** The threads in {@link #await}. While there is none, one notification reaches a worker. */
  private int watchers;

  private int started;
  private long turns;
  private boolean starved;
  private boolean stopped;

  /**
   * @param deliverNext tries a strand once, and says whether it has more
   * @param limit the most workers
   * @param hungry asks for a sweep
   */
  Schedule(LongPredicate deliverNext, IntSupplier limit, Runnable hungry) {
    this.deliverNext = deliverNext;
    this.limit = limit;
    this.hungry = hungry;
  }

  /** A row of this strand was committed just now. */
  synchronized void wake(String listener, long strand) {
    if (strands.replace(strand, true) == null) {
      offer(listener, strand);
    }
  }

  /** Returns false if the listener has no room. */
  synchronized boolean offer(String listener, long strand) {
    if (stopped || strands.containsKey(strand)) {
      return true;
    }
    Line line = lines.computeIfAbsent(listener, Line::new);
    if (line.overflowed || line.ready.size() >= CAPACITY) {
      line.overflowed = true;
      return false;
    }
    add(line, strand);
    return true;
  }

  private void add(Line line, long strand) {
    strands.put(strand, false);
    line.ready.add(strand);
    if (strands.size() > workers.size() && workers.size() < limit.getAsInt()) {
      Thread worker = Threads.daemon("outbox-" + ++started, this::work);
      worker.start();
      workers.add(worker);
    } else if (watchers > 0) {
      notifyAll();
    } else {
      notify();
    }
  }

  /** Called as a sweep begins. Returns the listeners that still have enough to do. */
  synchronized Set<String> refill() {
    Set<String> full = new HashSet<>();
    for (Line line : lines.values()) {
      line.overflowed &= line.ready.size() > LOW;
      if (line.overflowed) {
        full.add(line.listener);
      }
    }
    return full;
  }

  private void work() {
    for (Turn turn = next(); turn != null; turn = next()) {
      boolean more = false;
      try {
        more = deliverNext.test(turn.strand);
      } catch (Throwable fault) {
        Log.fault("delivering from the outbox", fault);
      }
      if (finish(turn, more)) {
        hungry.run();
      }
    }
  }

  private synchronized @Nullable Turn next() {
    long deadline = System.nanoTime() + IDLE_NANOS;
    while (!stopped) {
      Line line = leastServed();
      if (line != null) {
        long strand = line.ready.remove();
        strands.put(strand, false);
        line.running++;
        // To the back, so that listeners take turns.
        lines.remove(line.listener);
        lines.put(line.listener, line);
        return new Turn(line, strand);
      }
      if (deadline - System.nanoTime() <= 0) {
        break;
      }
      Monitors.once(this, deadline - System.nanoTime());
    }
    workers.remove(Thread.currentThread());
    return null;
  }

  private @Nullable Line leastServed() {
    Line best = null;
    for (Line line : lines.values()) {
      if (!line.ready.isEmpty() && (best == null || line.running < best.running)) {
        best = line;
      }
    }
    return best;
  }

  /** Returns whether the line has just run low. */
  private synchronized boolean finish(Turn turn, boolean more) {
    Line line = turn.line;
    line.running--;
    turns++;
    if (Boolean.TRUE.equals(strands.remove(turn.strand)) || more) {
      strands.put(turn.strand, false);
      line.ready.add(turn.strand);
    }
    starved &= !strands.isEmpty();
    if (watchers > 0) {
      notifyAll();
    }
    return line.overflowed && line.ready.size() <= LOW;
  }

  synchronized boolean isWorker() {
    return workers.contains(Thread.currentThread());
  }

  synchronized boolean isBusy() {
    return !stopped && !strands.isEmpty();
  }

  /**
   * Waits until the strand has no row that can be delivered now, and returns whether that is so. A
   * worker does not wait. Nor does anyone, for the rest of this backlog, once a wait has seen no
   * delivery end for this long: the callers may hold what the workers need.
   */
  synchronized boolean awaitStrand(String listener, long strand, Duration patience) {
    Line line = lines.get(listener);
    if (line != null && line.overflowed && !stopped && !strands.containsKey(strand)) {
      add(line, strand);
    }
    while (!stopped && strands.containsKey(strand)) {
      if (starved || isWorker()) {
        return false;
      }
      long before = turns;
      starved |= !await(() -> stopped || turns != before, System.nanoTime() + patience.toNanos());
    }
    return true;
  }

  /** Waits until these listeners have no strand left. A worker would wait for itself. */
  synchronized void awaitIdle(Predicate<String> listeners, BooleanSupplier giveUp, long deadline) {
    await(
        () ->
            stopped
                || giveUp.getAsBoolean()
                || isWorker()
                || lines.values().stream()
                    .noneMatch(
                        line ->
                            line.running + line.ready.size() > 0 && listeners.test(line.listener)),
        deadline);
  }

  /** Starts no more deliveries, and waits this long for those that run. */
  void stop(long nanos) {
    List<Thread> others;
    synchronized (this) {
      stopped = true;
      notifyAll();
      others = workers.stream().filter(worker -> worker != Thread.currentThread()).toList();
    }
    Threads.join(others, TimeUnit.NANOSECONDS.toMillis(nanos));
  }

  private boolean await(BooleanSupplier condition, long deadline) {
    watchers++;
    try {
      return Monitors.until(this, condition, deadline);
    } finally {
      watchers--;
    }
  }
}
