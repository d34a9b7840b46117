package dev.eventweaver.agent.dispatch.queue;

import dev.eventweaver.agent.support.log.Log;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The threads that wait for one lane's jobs, and the reasons for which they give up. */
final class Waiters {
  private static final long RECHECK_MILLIS = 100;
  private static final long WARNING_MILLIS = 10_000;

  private final Lane lane;
  private final Workers workers;
  private final ReentrantLock lock;
  private final Condition advanced;

  /** A drain timed out on the jobs up to here; waiting for them again would only delay the exit. */
  private volatile long abandonedThrough;

  /** The latest. */
  private volatile @Nullable Stall stall;

  Waiters(Lane lane, Workers workers, ReentrantLock lock) {
    this.lane = lane;
    this.workers = workers;
    this.lock = lock;
    advanced = lock.newCondition();
  }

  /** An interrupt does not end the wait, as the event would be lost or overtake; it is kept. */
  boolean await(long position) {
    boolean interrupted = false;
    try {
      for (long quietMillis = 0, seen = lane.finished(); seen < position; ) {
        Stall known = stall;
        boolean stalled = known != null && known.finished() == seen;
        if (isAbandoned() || (known != null && stalled && known.allows(lane.owner().excess()))) {
          return false;
        }
        workers.hurry(lane);
        try {
          quietMillis = awaitProgress(seen) ? 0 : quietMillis + RECHECK_MILLIS;
        } catch (InterruptedException e) {
          interrupted = true;
        }
        Stall found = stalled ? null : Stall.after(quietMillis, seen, lane.owner(), lane.runner);
        if (found != null) {
          stall = found;
        } else if (quietMillis == WARNING_MILLIS) {
          Log.warnOnce(
              "A publisher has waited 10 s for the queue of "
                  + lane.owner().name()
                  + ", which has no memory left to grow in. Take a thread dump to see what holds that listener up.");
        }
        seen = lane.finished();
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
      return lane.finished() > seen || advanced.await(RECHECK_MILLIS, TimeUnit.MILLISECONDS);
    } finally {
      lock.unlock();
    }
  }

  /** The caller holds the lane's lock. */
  void wake() {
    advanced.signalAll();
  }

  boolean hasStalled() {
    return stall != null;
  }

  void abandon() {
    abandonedThrough = lane.accepted();
  }

  boolean isAbandoned() {
    return lane.finished() < abandonedThrough;
  }
}
