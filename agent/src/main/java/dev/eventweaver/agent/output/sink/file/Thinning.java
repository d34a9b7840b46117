package dev.eventweaver.agent.output.sink.file;

import dev.eventweaver.agent.output.sink.Pump;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * Keeps fewer trees the further the writer is behind, until the two keep pace. A tree that is kept
 * with a chance of one in N has the weight N, so sums over weights estimate the true totals.
 */
final class Thinning {
  /** A burst that fills no more of the queue than this is written whole. */
  private static final double ONSET = 0.5;

  private static final int HALVINGS = 10;
  private static final int GROUPS = 64;
  private static final long RARE_NANOS = 10_000_000;

  /** The records of the trees that were left out. */
  final LongAdder records = new LongAdder();

  /** By group of events, when a tree was last spared, so that a flood costs rare events nothing. */
  private final AtomicLongArray spared = new AtomicLongArray(GROUPS);

  Thinning() {
    for (int i = 0; i < GROUPS; i++) {
      spared.set(i, System.nanoTime() - RARE_NANOS);
    }
  }

  int weigh(Span top, double fill) {
    if (fill < ONSET) {
      return 1;
    }
    int group = top.event().hashCode() & (GROUPS - 1);
    if (top.startNanos() - spared.get(group) >= RARE_NANOS) {
      spared.set(group, top.startNanos());
      return 1;
    }
    int weight = 2 << (int) (HALVINGS * (fill - ONSET) / (Pump.ROOM_FOR_NEW_TREES - ONSET));
    return ThreadLocalRandom.current().nextInt(weight) == 0 ? weight : Sink.THINNED;
  }
}
