package dev.eventweaver.agent.output.sink.file;

import dev.eventweaver.agent.output.sink.SpanQueue;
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
  private static final int FLOOD_WEIGHT = 32;
  private static final long FLOOD_NANOS_A_RECORD = 2_000;
  private static final long REVIEW_NANOS = 250_000_000;
  private static final int GROUPS = 64;
  private static final long RARE_NANOS = 10_000_000;

  /** The records of the trees that were left out. */
  final LongAdder records = new LongAdder();

  /** By group of events, when a tree was last spared, so that a flood costs rare events nothing. */
  private final AtomicLongArray spared = new AtomicLongArray(GROUPS);

  private volatile boolean flooded;

  // The writer's, as of its last review.
  private long reviewed = System.nanoTime();
  private long writtenThen;
  private long thinnedThen;

  Thinning() {
    for (int i = 0; i < GROUPS; i++) {
      spared.set(i, System.nanoTime() - RARE_NANOS);
    }
  }

  /**
   * For the writer. Merely keeping pace with a flood would take a whole core and hold the queue
   * half full, which the collector must copy. So one that has outrun the writer is thinned until it
   * ebbs.
   */
  void review(long written) {
    long now = System.nanoTime();
    if (now - reviewed >= REVIEW_NANOS) {
      long thinned = records.sum();
      long offered = written - writtenThen + thinned - thinnedThen;
      flooded = thinned > thinnedThen && offered * FLOOD_NANOS_A_RECORD > now - reviewed;
      reviewed = now;
      writtenThen = written;
      thinnedThen = thinned;
    }
  }

  int weigh(Span top, double fill) {
    if (fill < ONSET && !flooded) {
      return 1;
    }
    int group = top.event().hashCode() & (GROUPS - 1);
    if (top.startNanos() - spared.get(group) >= RARE_NANOS) {
      spared.set(group, top.startNanos());
      return 1;
    }
    double excess = Math.max(0, fill - ONSET) / (SpanQueue.ROOM_FOR_NEW_TREES - ONSET);
    int weight = Math.max(2 << (int) (HALVINGS * excess), flooded ? FLOOD_WEIGHT : 1);
    return ThreadLocalRandom.current().nextInt(weight) == 0 ? weight : Sink.THINNED;
  }
}
