package dev.eventweaver.agent.dispatch.queue;

import dev.eventweaver.agent.support.log.Log;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The threads that wait for one lane's jobs, and the reasons for which they give up. */
final class Waiters {
  private static final long RECHECK_MILLIS = 100;
  private static final long WARNING_MILLIS = 10_000;

  // Waking a waiter costs the worker as much as dozens of quick jobs. So one that waits behind a
  // backlog of such, which keeps the worker busy meanwhile, first looks for itself a few times.
  private static final int LONG_BACKLOG = 512;
  private static final int BRISK_JOBS = 8;
  private static final int NAPS = 20;
  private static final long NAP_NANOS = 100_000;

  private final Lane lane;
  private final Workers workers;
  private final Progress progress;
  private final ReentrantLock lock;
  private final Condition advanced;
  private final AtomicInteger count = new AtomicInteger();

  /** A drain timed out on the jobs up to here; waiting for them again would only delay the exit. */
  private volatile long abandonedThrough;

  /** Whether many jobs ended during the last wait. */
  private volatile boolean brisk;

  /** The latest. */
  private volatile @Nullable Stall stall;

  Waiters(Lane lane, Workers workers, Progress progress, ReentrantLock lock) {
    this.lane = lane;
    this.workers = workers;
    this.progress = progress;
    this.lock = lock;
    advanced = lock.newCondition();
  }

  /** An interrupt does not end the wait, as the event would be lost or overtake; it is kept. */
  boolean await(long position) {
    boolean interrupted = false;
    count.incrementAndGet();
    try {
      for (long quietMillis = 0, seen = progress.finished(); seen < position; ) {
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
        long now = progress.finished();
        brisk = now - seen >= BRISK_JOBS;
        seen = now;
      }
      return true;
    } finally {
      count.decrementAndGet();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  private boolean awaitProgress(long seen) throws InterruptedException {
    for (int nap = 0; nap < NAPS && mayNap() && progress.finished() == seen; nap++) {
      LockSupport.parkNanos(NAP_NANOS);
    }
    if (progress.finished() > seen) {
      return true;
    }
    lock.lock();
    try {
      progress.setAwaited(true);
      return progress.finished() > seen || advanced.await(RECHECK_MILLIS, TimeUnit.MILLISECONDS);
    } finally {
      lock.unlock();
    }
  }

  /** Behind slow jobs, or in a crowd, naps would burn more time than they save. */
  private boolean mayNap() {
    return brisk && count.get() == 1 && lane.depth() >= LONG_BACKLOG;
  }

  void wake() {
    lock.lock();
    try {
      progress.setAwaited(false);
      advanced.signalAll();
    } finally {
      lock.unlock();
    }
  }

  boolean hasStalled() {
    return stall != null;
  }

  void abandon() {
    abandonedThrough = lane.accepted();
  }

  boolean isAbandoned() {
    return progress.finished() < abandonedThrough;
  }
}
