package dev.eventweaver.agent.queue;

import dev.eventweaver.agent.log.Log;
import dev.eventweaver.agent.model.ListenerInfo;
import java.util.ArrayDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One listener's queue. At most one worker runs it at a time, which is what keeps its order.
 *
 * <p>Publishers append to {@code incoming} under the lock. The worker takes all of that at once as
 * its batch, so it meets them once a batch and not once a job.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // Each counter has one writer at a time.
public final class Lane {
  private static final long RECHECK_MILLIS = 100;
  private static final int RECHECKS_UNTIL_WARNING = 100;

  /** A deque never shrinks, so one that has held more than this is let go when the lane idles. */
  private static final int ROOMY = 4_096;

  private final Workers workers;
  private final ListenerInfo listener;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition progress = lock.newCondition();

  private ArrayDeque<Runnable> incoming = new ArrayDeque<>(1);
  private boolean scheduled;
  private boolean grown;

  /** The worker's alone; it passes to the next worker through the pool's lock. */
  private ArrayDeque<Runnable> batch = new ArrayDeque<>(1);

  private volatile long accepted;
  private volatile long finished;

  /** Set by a waiter before it looks at {@code finished}, and read after that is written. */
  private volatile boolean awaited;

  /** A drain timed out on the jobs up to here; waiting for them again would only delay the exit. */
  private volatile long abandonedThrough;

  volatile @Nullable Thread runner;

  /** The lane for which this lane's listener is waiting. Guarded by the workers' lock. */
  @Nullable Lane waitingFor;

  Lane(Workers workers, ListenerInfo listener) {
    this.workers = workers;
    this.listener = listener;
  }

  public ListenerInfo listener() {
    return listener;
  }

  /** The jobs that are waiting or running. */
  public long depth() {
    long done = finished;
    return accepted - done;
  }

  /** Appends a job, which must not throw, unless that many are there already. */
  public boolean offer(Runnable job, long limit) {
    lock.lock();
    try {
      if (accepted - finished >= limit) {
        return false;
      }
      incoming.add(job);
      accepted = accepted + 1;
      grown |= incoming.size() > ROOMY;
      if (!scheduled) {
        scheduled = true;
        workers.schedule(this);
      }
      return true;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Waits until fewer than this many jobs are left of those that are here now.
   *
   * @return false if waiting would deadlock, or would hold up the JVM's exit past the drain time
   */
  public boolean awaitFewerThan(long jobs) {
    long target = accepted - jobs + 1;
    if (finished >= target) {
      return true;
    }
    Lane waiter = workers.currentLane();
    if (waiter != null && !workers.beginWait(waiter, this)) {
      return false;
    }
    try {
      return awaitFinished(target);
    } finally {
      if (waiter != null) {
        workers.endWait(waiter);
      }
    }
  }

  /** An interrupt does not end the wait, as the event would be lost or overtake; it is kept. */
  private boolean awaitFinished(long target) {
    boolean interrupted = false;
    lock.lock();
    try {
      for (int timeouts = 0; ; ) {
        awaited = true;
        if (finished >= target) {
          return true;
        }
        if (workers.hasGivenUpOn(this)) {
          return false;
        }
        try {
          if (!progress.await(RECHECK_MILLIS, TimeUnit.MILLISECONDS)
              && ++timeouts == RECHECKS_UNTIL_WARNING) {
            Log.warnOnce(
                "A publisher has waited 10 s for the queue of "
                    + listener.name()
                    + ". Take a thread dump to see what holds that listener up.");
          }
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      lock.unlock();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Runs jobs until none is left, and returns false, or until another lane needs the thread. */
  boolean work() {
    runner = Thread.currentThread();
    while (!batch.isEmpty() || takeBatch()) {
      batch.remove().run();
      // One listener's interrupt must not reach the next.
      Thread.interrupted();
      finishOne();
      if (workers.isShortOfThreads()) {
        runner = null;
        return true;
      }
    }
    return false;
  }

  /** Counts the running job as done. Called by the runner, or for one that will never return. */
  void finishOne() {
    finished = finished + 1;
    if (awaited) {
      lock.lock();
      try {
        awaited = false;
        progress.signalAll();
      } finally {
        lock.unlock();
      }
    }
  }

  private boolean takeBatch() {
    lock.lock();
    try {
      if (!incoming.isEmpty()) {
        ArrayDeque<Runnable> empty = batch;
        batch = incoming;
        incoming = empty;
        return true;
      }
      if (grown) {
        grown = false;
        incoming = new ArrayDeque<>(1);
        batch = new ArrayDeque<>(1);
      }
      runner = null;
      scheduled = false;
      workers.retire(this);
      return false;
    } finally {
      lock.unlock();
    }
  }

  void abandon() {
    abandonedThrough = accepted;
  }

  boolean isAbandoned() {
    return finished < abandonedThrough;
  }
}
