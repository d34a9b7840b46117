package dev.eventweaver.agent.control;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * An exact count that costs the first few threads no atomic instruction. One of those waits for all
 * that the listener has written, which takes longer than the rest of counting a delivery.
 */
final class ThreadCounts {
  private static final int OWNERS = 8;

  /** An owner's id and its count have a cache line to themselves. */
  private static final int SPACING = 8;

  private final AtomicLongArray cells = new AtomicLongArray((OWNERS + 1) * SPACING);
  private final LongAdder others = new LongAdder();

  /** By the thread with this id. */
  void increment(long thread) {
    int at = ((int) (thread & (OWNERS - 1)) + 1) * SPACING;
    long owner = cells.getPlain(at);
    if (owner == thread || (owner == 0 && cells.compareAndSet(at, 0, thread))) {
      cells.setOpaque(at + 1, cells.getPlain(at + 1) + 1);
    } else {
      others.increment();
    }
  }

  long sum() {
    long sum = others.sum();
    for (int at = SPACING; at < cells.length(); at += SPACING) {
      sum += cells.get(at + 1);
    }
    return sum;
  }
}
