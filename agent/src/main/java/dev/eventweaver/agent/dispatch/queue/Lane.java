package dev.eventweaver.agent.dispatch.queue;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One listener's queue. At most one worker runs it at a time, which is what keeps its order.
 *
 * <p>Publishers append under the lock. The worker takes all that is there as its batch, so the two
 * sides meet once a batch, and otherwise write to no common cache line.
 */
public final class Lane {
  private static final long RECHECK_MILLIS = 100;
  private static final int RECHECKS_UNTIL_WARNING = 100;

  /**
   * The least time between two batches. A worker that kept up with its publisher would take each
   * job alone, and cost it a wake-up every time. A job that finds the lane idle does not wait.
   */
  private static final long PACE_NANOS = 50_000;

  /** How long a batch may keep a thread for which other lanes are waiting. */
  private static final long SLICE_NANOS = 1_000_000;

  private static final int JOBS_PER_CLOCK_READ = 16;

  private final Workers workers;
  private final ListenerInfo listener;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition advanced = lock.newCondition();
  private final AtomicLong accepted = new AtomicLong();
  private final Progress progress = new Progress();

  // Guarded by the lock.
  private @Nullable Node first;
  private @Nullable Node last;
  private long finishedAtLeast;
  private boolean scheduled;

  // The runner's alone; they pass to the next one through the pool's lock.
  private @Nullable Node batch;
  private long batchTaken = System.nanoTime() - PACE_NANOS;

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
    long done = progress.finished();
    return accepted.get() - done;
  }

  /** Appends a job, which must not throw, unless that many are there already. */
  public boolean offer(Runnable job, long limit) {
    try {
      return append(new Node(job), limit);
    } catch (StackOverflowError full) {
      // The JVM lets lock() finish on a full stack and throws afterwards, with the lock held.
      if (lock.isHeldByCurrentThread()) {
        lock.unlock();
      }
      throw full;
    }
  }

  private boolean append(Node node, long limit) {
    lock.lock();
    try {
      long count = accepted.getPlain();
      if (count - finishedAtLeast >= limit) {
        finishedAtLeast = progress.finished();
        if (count - finishedAtLeast >= limit) {
          return false;
        }
      }
      if (!scheduled) {
        Stack.requireRoom();
      }
      // Counted first, as a call may overflow the stack and the assignments cannot.
      accepted.setRelease(count + 1);
      if (last == null) {
        first = node;
      } else {
        last.next = node;
      }
      last = node;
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
    long target = accepted.get() - jobs + 1;
    if (progress.finished() >= target) {
      return true;
    }
    Stack.requireRoom();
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
        progress.setAwaited(true);
        if (progress.finished() >= target) {
          return true;
        }
        if (workers.hasGivenUpOn(this)) {
          return false;
        }
        try {
          if (!advanced.await(RECHECK_MILLIS, TimeUnit.MILLISECONDS)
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
    while (batch != null || takeBatch()) {
      batch = run(batch, workers, progress);
      if (batch != null || workers.isShortOfThreads()) {
        runner = null;
        return true;
      }
    }
    return false;
  }

  /** Returns what is left when the slice is over. Takes its fields as arguments, to read none. */
  private @Nullable Node run(@Nullable Node jobs, Workers pool, Progress done) {
    long sliceEnd = System.nanoTime() + SLICE_NANOS;
    int count = 0;
    for (Node node = jobs; node != null; node = node.next) {
      // Should this thread never return, the next runner skips what was begun.
      Runnable job = node.job;
      node.job = null;
      if (job != null) {
        job.run();
        // One listener's interrupt must not reach the next.
        Thread.interrupted();
        if (done.advance()) {
          wakeWaiters();
        }
        if (count++ % JOBS_PER_CLOCK_READ == 0
            && pool.isShortOfThreads()
            && System.nanoTime() - sliceEnd > 0) {
          return node.next;
        }
      }
    }
    return null;
  }

  /** Counts the running job as done, for a runner that will never return. */
  void writeOffRunningJob() {
    runner = null;
    progress.advance();
    wakeWaiters();
  }

  private void wakeWaiters() {
    lock.lock();
    try {
      progress.setAwaited(false);
      advanced.signalAll();
    } finally {
      lock.unlock();
    }
  }

  private boolean takeBatch() {
    long early = batchTaken + PACE_NANOS - System.nanoTime();
    if (early > 0 && !progress.isAwaited()) {
      LockSupport.parkNanos(early);
    }
    lock.lock();
    try {
      batch = first;
      first = null;
      last = null;
      if (batch != null) {
        batchTaken = System.nanoTime();
        return true;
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
    abandonedThrough = accepted.get();
  }

  boolean isAbandoned() {
    return progress.finished() < abandonedThrough;
  }

  private static final class Node {
    @Nullable Runnable job;
    @Nullable Node next;

    Node(Runnable job) {
      this.job = job;
    }
  }
}
