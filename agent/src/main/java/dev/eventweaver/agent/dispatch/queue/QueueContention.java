package dev.eventweaver.agent.dispatch.queue;

/**
 * The publishers that wait for room in one queue. It notices when they suffer from its being one.
 */
public final class QueueContention {
  private static final long WINDOW_NANOS = 400_000_000;

  /** A quicker listener would gain little from running in parallel. */
  private static final long SLOW_NANOS = 1_000_000;

  private int size;
  private boolean inWindow;
  private long windowStart;
  private long finishedAtStart;
  private long waited;

  public synchronized void join() {
    size++;
  }

  /** Whether several have now been waiting for a while, on a slow listener. */
  public synchronized boolean leave(long since, long now, long finished) {
    if (size-- == 1) {
      return false;
    }
    if (!inWindow) {
      // Not from this publisher's arrival: what the listener has finished since then is not known.
      inWindow = true;
      windowStart = now;
      finishedAtStart = finished;
      waited = 0;
    }
    waited += Math.min(now - since, now - windowStart);
    long elapsed = now - windowStart;
    if (elapsed < WINDOW_NANOS || finished == finishedAtStart) {
      return false;
    }
    inWindow = false;
    return waited >= elapsed / 2 && (finished - finishedAtStart) * SLOW_NANOS <= elapsed;
  }
}
