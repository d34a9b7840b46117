package dev.eventweaver.agent.dispatch.queue;

/**
 * The publishers that wait for room in one queue. It notices when they suffer from its being one.
 */
public final class Crowd {
  private static final long WINDOW_NANOS = 400_000_000;

  /** A quicker listener would gain little from running in parallel. */
  private static final long SLOW_NANOS = 1_000_000;

  private int size;
  private long windowStart;
  private long finishedAtStart;
  private long waited;

  /** Returns the time, for {@link #leave}. */
  public synchronized long join() {
    size++;
    return System.nanoTime();
  }

  /** Whether several have now been waiting for a while, on a slow listener. */
  public synchronized boolean leave(long since, long finished) {
    long now = System.nanoTime();
    if (size-- == 1) {
      return false;
    }
    if (waited == 0) {
      windowStart = since;
      finishedAtStart = finished;
    }
    waited += now - since;
    long elapsed = now - windowStart;
    if (elapsed < WINDOW_NANOS || finished == finishedAtStart) {
      return false;
    }
    boolean suffering =
        waited >= elapsed / 2 && (finished - finishedAtStart) * SLOW_NANOS <= elapsed;
    waited = 0;
    return suffering;
  }
}
