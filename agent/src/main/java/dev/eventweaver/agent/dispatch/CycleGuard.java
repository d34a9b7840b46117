package dev.eventweaver.agent.dispatch;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.queue.OverflowLimit;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Cycles;
import dev.eventweaver.agent.trace.Span;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Stops listeners that feed each other through queues without end. On one thread the stack would
 * stop them; queues would let them run for ever, or fill the heap if each event causes several.
 * Core has a guard of its own for its executors, since it must work without the agent.
 */
final class CycleGuard {
  /** Core's limits, read when first needed, so that {@code main} may set them. */
  private static final class Limits {
    /** By default, about where the same chain would overflow a stack. */
    static final int LENGTH = Integer.getInteger("dev.eventweaver.cycle.length", 10_000);

    static final long WIDTH = Long.getLong("dev.eventweaver.cycle.width", OverflowLimit.MAX);
  }

  private static final long QUIET_NANOS = 100_000_000;

  /** By reason, the deliveries that were dropped and are not reported yet. */
  private final Map<String, AtomicLong> dropped = new ConcurrentHashMap<>();

  /**
   * Why this delivery must not take place; null unless it would only continue an endless cycle.
   *
   * @param excess how far the listener's queue is past its bound
   */
  @Nullable String stop(Span publication, ListenerInfo listener, long excess) {
    boolean known = Cycles.endless(publication).contains(listener.name());
    if (!known && publication.depth() < Limits.LENGTH && excess < Limits.WIDTH) {
      return null;
    }
    // What else the listener hears, even from within the cycle, is no part of it.
    List<String> cycle = Cycles.repeating(publication, 2);
    if (!cycle.contains(listener.name()) || Cycles.laps(publication, listener) < 2) {
      return null;
    }
    if (!known) {
      Cycles.markEndless(publication, cycle);
    }
    List<String> names = Cycles.endless(publication);
    String reason =
        "endless cycle of events: " + String.join(" -> ", names) + " -> " + names.get(0);
    if (dropped.computeIfAbsent(reason, unused -> new AtomicLong()).getAndIncrement() == 0
        && Log.first(reason)) {
      Threads.daemon("cycle", () -> reportWhenQuiet(reason)).start();
    }
    return reason;
  }

  /** A cycle that branches takes a moment to end, and only then is the number of drops known. */
  private void reportWhenQuiet(String reason) {
    AtomicLong count = requireNonNull(dropped.get(reason));
    for (long seen = 0, rounds = 0; count.get() > seen && rounds < 100; rounds++) {
      seen = count.get();
      LockSupport.parkNanos(QUIET_NANOS);
    }
    report();
  }

  /** Also at the end, for cycles that came back. */
  synchronized void report() {
    dropped.forEach(
        (reason, count) -> {
          long lost = count.getAndSet(0);
          if (lost > 0) {
            Log.error(
                "Stopped an "
                    + reason
                    + ". Give one of these listeners a condition that ends it. That dropped "
                    + Text.count(lost, "delivery", "deliveries")
                    + ".");
          }
        });
  }
}
