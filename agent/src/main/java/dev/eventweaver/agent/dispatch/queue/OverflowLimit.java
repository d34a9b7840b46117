package dev.eventweaver.agent.dispatch.queue;

import org.jspecify.annotations.Nullable;

/** The memory bound for a queue that has to grow past its own. */
public final class OverflowLimit {
  /** Jobs beyond a queue's bound: at a few hundred bytes each, a small share of the heap. */
  public static final long MAX = Runtime.getRuntime().maxMemory() / 4_096;

  /** So many are allowed without a look at the heap. */
  private static final long NEGLIGIBLE = 64;

  // Shares of the heap. The gap between them keeps the search for garbage rare.

  private static final double ROOMY = 0.6;
  private static final double FULL = 0.85;

  /** Whether the last look found the heap full of live objects, so that collecting is no use. */
  private static volatile boolean heapFull;

  private static final int BLOCK_BYTES = 64 << 10;

  /** Written so that the compiler keeps the allocations of {@link #awaitCollection}. */
  @SuppressWarnings("UnusedVariable")
  private static volatile byte @Nullable [] block;

  private OverflowLimit() {}

  /** Whether a queue that is so far past its bound may take one more. Events may be of any size. */
  public static boolean allows(long excess) {
    return excess < MAX && (excess < NEGLIGIBLE || usedShare() < FULL);
  }

  /**
   * For a stall. What is used may be garbage, and with the publishers waiting no collection comes.
   */
  static boolean allowsAfterCollecting(long excess) {
    if (excess >= NEGLIGIBLE && excess < MAX) {
      double used = usedShare();
      if (used < ROOMY) {
        heapFull = false;
      } else if (used >= FULL && !heapFull) {
        heapFull = true;
        awaitCollection();
      }
    }
    return allows(excess);
  }

  /**
   * Uses up free memory with short-lived blocks, as the waiting publishers would have, until the
   * JVM collects of its own accord. Unlike a requested collection, that is its cheapest kind.
   */
  private static void awaitCollection() {
    long blocks = (long) ((1 - FULL) * Runtime.getRuntime().maxMemory() / BLOCK_BYTES);
    for (long i = 0; i < blocks && usedShare() >= FULL; i++) {
      block = new byte[BLOCK_BYTES];
    }
    block = null;
  }

  private static double usedShare() {
    Runtime runtime = Runtime.getRuntime();
    return (double) (runtime.totalMemory() - runtime.freeMemory()) / runtime.maxMemory();
  }
}
