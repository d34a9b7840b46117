package dev.eventweaver.agent.dispatch.queue;

import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A place in a queue for a job that may or may not come. Until that is settled the queue goes no
 * further, and has no thread.
 */
public final class Reservation extends Job {
  /** The thread that is to settle it, and so must not wait for it. */
  final Thread owner = Thread.currentThread();

  // Written under the queue's lock.
  boolean settled;
  @Nullable Job job;

  /**
   * What its owner has put off until it is cancelled, by the position of the place that it is for.
   */
  private @Nullable NavigableMap<Long, Runnable> retries;

  public Reservation(Object strand) {
    super(strand, false);
  }

  /** Gives the place to a job. */
  public void fill(Job taker) {
    queue().settle(this, taker);
  }

  /** Gives the place up, unless it is filled. */
  public void cancel() {
    queue().settle(this, null);
    while (retries != null && !retries.isEmpty()) {
      retries.pollFirstEntry().getValue().run();
    }
  }

  /** Whether nothing has come after it. */
  public boolean isLast() {
    return queue().accepted() == position;
  }

  /**
   * Waits until all before it are done, on the terms of {@link SerialQueue#await}. For queues whose
   * places are only ever cancelled.
   *
   * @return false if the calling thread has one of those itself; then the retry runs when it
   *     cancels that
   */
  public boolean awaitTurn(Runnable retry) {
    Reservation own = queue().reservedByCaller(position - 1);
    if (own == null) {
      queue().await(position - 1);
      return true;
    }
    if (own.retries == null) {
      own.retries = new TreeMap<>();
    }
    own.retries.put(position, retry);
    return false;
  }

  @Override
  boolean isReady() {
    return settled;
  }

  @Override
  protected void run() {
    if (job != null) {
      job.runInTurn();
    }
  }
}
