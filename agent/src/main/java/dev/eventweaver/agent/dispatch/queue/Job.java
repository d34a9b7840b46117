package dev.eventweaver.agent.dispatch.queue;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** One piece of work, and its place in a queue. */
public abstract class Job {
  private static final int IN_TURN_ONLY = 0;
  private static final int OPEN = 1;
  private static final int TAKEN = 2;
  private static final AtomicIntegerFieldUpdater<Job> STATE =
      AtomicIntegerFieldUpdater.newUpdater(Job.class, "state");

  /** What it is ordered with. Strands are compared by {@code equals}. */
  public final Object strand;

  // Written under the queue's lock.
  @Nullable SerialQueue queue;

  long position;
  @Nullable Job next;

  private @Nullable Job earlier;
  private volatile int state;

  protected Job(Object strand, boolean mayRunOutOfTurn) {
    this.strand = strand;
    if (mayRunOutOfTurn) {
      state = OPEN;
    }
  }

  /** Must not throw. */
  protected abstract void run();

  /** Whether it can run once it is first. Asked under the queue's lock. */
  boolean isReady() {
    return true;
  }

  /** Before it is offered: has it start only once a job of another queue is done. */
  public final void follow(@Nullable Job other) {
    earlier = other;
  }

  public final boolean isOffered() {
    return queue != null;
  }

  public final SerialQueue queue() {
    return requireNonNull(queue);
  }

  public final boolean isDone() {
    return queue().finished() >= position;
  }

  /** Whether all before it in its queue are done. */
  public final boolean isNext() {
    return queue().finished() + 1 >= position;
  }

  public final boolean hasBegun() {
    return state == TAKEN || queue().begun() >= position;
  }

  /** Waits until it is done, on the terms of {@link SerialQueue#await}. */
  public final boolean await() {
    return queue().await(position);
  }

  /**
   * Runs it here and now, unless it has begun or may not. For a caller on whom its queue is
   * waiting.
   */
  public final void runOutOfTurn() {
    if (!isOffered() || STATE.compareAndSet(this, OPEN, TAKEN)) {
      run();
    }
  }

  final void runInTurn() {
    if (state != IN_TURN_ONLY && !STATE.compareAndSet(this, OPEN, TAKEN)) {
      return;
    }
    if (earlier != null) {
      // If this wait is refused, the others in its circle are about to give up theirs.
      while (!earlier.await() && !earlier.queue().isAbandoned()) {
        LockSupport.parkNanos(10_000_000);
      }
      earlier = null;
    }
    run();
  }
}
