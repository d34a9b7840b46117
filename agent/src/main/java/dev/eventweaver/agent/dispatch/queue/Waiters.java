package dev.eventweaver.agent.dispatch.queue;

import dev.eventweaver.agent.support.log.Log;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The threads that wait for one queue's jobs, and the reasons for which they give up. */
final class Waiters {
  private static final long RECHECK_MILLIS = 100;
  private static final long WARNING_MILLIS = 10_000;

  private final SerialQueue queue;
  private final Workers workers;
  private final ReentrantLock lock;
  private final Condition advanced;

  /** A drain timed out on the jobs up to here; waiting for them again would only delay the exit. */
  private volatile long abandonedThrough;

  /** The latest. */
  private volatile @Nullable Stall stall;

  Waiters(SerialQueue queue, Workers workers, ReentrantLock lock) {
    this.queue = queue;
    this.workers = workers;
    this.lock = lock;
    advanced = lock.newCondition();
  }

  /** An interrupt does not end the wait, as the event would be lost or overtake; it is kept. */
  boolean await(long position) {
    boolean interrupted = false;
    try {
      for (long quietMillis = 0, seen = queue.finished(); seen < position; ) {
        Stall known = stall;
        boolean stalled = known != null && known.finished() == seen;
        if (isAbandoned() || (known != null && stalled && known.allows(queue.owner().excess()))) {
          return false;
        }
        workers.prioritise(queue);
        try {
          quietMillis = awaitProgress(seen) ? 0 : quietMillis + RECHECK_MILLIS;
        } catch (InterruptedException e) {
          interrupted = true;
        }
        Stall found = stalled ? null : Stall.after(quietMillis, seen, queue);
        if (found != null) {
          stall = found;
        } else if (quietMillis == WARNING_MILLIS) {
          Log.warnOnce(
              "A publisher has waited 10 s for the queue of "
                  + queue.owner().name()
                  + ", which has no memory left to grow in. Take a thread dump to see what holds that listener up.");
        }
        seen = queue.finished();
      }
      return true;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  private boolean awaitProgress(long seen) throws InterruptedException {
    lock.lock();
    try {
      return queue.finished() > seen || advanced.await(RECHECK_MILLIS, TimeUnit.MILLISECONDS);
    } finally {
      lock.unlock();
    }
  }

  /** The caller holds the queue's lock. */
  void wake() {
    advanced.signalAll();
  }

  boolean hasStalled() {
    return stall != null;
  }

  void abandon() {
    abandonedThrough = queue.accepted();
  }

  boolean isAbandoned() {
    return queue.finished() < abandonedThrough;
  }
}
