package dev.eventweaver.agent.dispatch.queue;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * How many of a lane's jobs are done, and whether anyone waits for more. A waiter raises its flag
 * before it reads the count, and the worker does the opposite, so no wake-up is lost.
 */
public final class Progress {
  // In the middle of an array, which keeps them off the cache lines that publishers write.
  private static final int BEGUN = 6;
  private static final int FINISHED = 7;
  private static final int AWAITED = 8;

  private final AtomicLongArray cells = new AtomicLongArray(16);

  public long finished() {
    return cells.get(FINISHED);
  }

  long begun() {
    return cells.get(BEGUN);
  }

  void begin(long position) {
    cells.setRelease(BEGUN, position);
  }

  /** Counts one more job, and says whether there are waiters to wake. */
  public boolean advance() {
    cells.incrementAndGet(FINISHED);
    return isAwaited();
  }

  boolean isAwaited() {
    return cells.get(AWAITED) != 0;
  }

  void setAwaited(boolean awaited) {
    cells.set(AWAITED, awaited ? 1 : 0);
  }
}
