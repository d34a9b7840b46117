package dev.eventweaver.agent.dispatch.queue;

import static java.util.Objects.requireNonNull;

import java.util.Deque;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A queue that at most one thread runs at a time, which is what keeps its order. */
public final class SerialQueue {
  /** How long it may keep a thread for which other queues are waiting. */
  private static final long SLICE_NANOS = 1_000_000;

  /** How long a publisher that helps goes on with quick jobs. */
  private static final long HELP_NANOS = 100_000;

  /** Whose jobs a queue holds. */
  public interface Owner {
    String name();

    /** How far its jobs are past their bound. */
    long excess();

    /** Whether the calling thread may hold a connection. */
    default boolean callerHoldsResources() {
      return false;
    }

    /** Under the lock of a queue that has run empty. True ends it: it takes no more jobs. */
    boolean ends(SerialQueue queue);
  }

  /** By what its owner knows it. */
  public final Object strand;

  private final Workers workers;
  private final Owner owner;
  private final ReentrantLock lock = new ReentrantLock();
  private final Waiters waiters;

  // Guarded by the lock. The first job stays in the list while it runs.
  private @Nullable Job first;
  private @Nullable Job last;
  private long lastTurn;
  private boolean scheduled;
  private boolean ended;

  // Counts of jobs.
  private volatile long accepted;
  private volatile long begun;
  private volatile long finished;

  /**
   * The reservations that are not settled. Written under the lock; a thread that has one reads no 0
   * without it.
   */
  private int unsettled;

  volatile @Nullable Thread runner;

  // Guarded by the workers' lock.
  @Nullable SerialQueue waitingFor;
  @Nullable Deque<SerialQueue> queuedIn;

  public SerialQueue(Workers workers, Owner owner, Object strand) {
    this.strand = strand;
    this.workers = workers;
    this.owner = owner;
    waiters = new Waiters(this, workers, lock);
  }

  public Owner owner() {
    return owner;
  }

  public long accepted() {
    return accepted;
  }

  public long finished() {
    return finished;
  }

  long begun() {
    return begun;
  }

  /** The jobs that are waiting or running. */
  public long depth() {
    long done = finished;
    return accepted - done;
  }

  /** Appends a job, unless that many are there already, or the queue has ended. */
  public boolean offer(Job job, long limit) {
    try {
      return append(job, limit);
    } catch (StackOverflowError full) {
      // The JVM lets lock() finish on a full stack and throws afterwards, with the lock held.
      if (lock.isHeldByCurrentThread()) {
        lock.unlock();
      }
      throw full;
    }
  }

  private boolean append(Job job, long limit) {
    lock.lock();
    try {
      if (ended || accepted - finished >= limit) {
        return false;
      }
      if (!scheduled) {
        StackHeadroom.requireRoom();
      }
      // No call is made between these assignments, so a stack overflow cannot split them.
      job.queue = this;
      job.position = accepted + 1;
      if (last == null) {
        first = job;
      } else {
        last.next = job;
      }
      last = job;
      accepted = job.position;
      if (job instanceof Reservation) {
        unsettled++;
      }
      if (!scheduled) {
        proceed();
      }
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Gives a reserved place to a job, or with null to none. Only the first call counts. */
  void settle(Reservation reservation, @Nullable Job job) {
    StackHeadroom.requireRoom();
    lock.lock();
    try {
      if (reservation.settled) {
        return;
      }
      if (job != null) {
        job.queue = this;
        job.position = reservation.position;
      }
      reservation.job = job;
      reservation.settled = true;
      unsettled--;
      if (!scheduled) {
        proceed();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Under the lock, while no thread has the queue or is coming. A cancelled place needs none. */
  private void proceed() {
    while (first instanceof Reservation place && place.settled && place.job == null) {
      begun = place.position;
      advance();
    }
    if (first != null && first.isReady()) {
      scheduled = true;
      workers.schedule(this);
    } else {
      rest();
    }
  }

  /** Under the lock, when there is nothing to run. */
  private void rest() {
    if (first == null) {
      ended = owner.ends(this);
      workers.retire(this);
    } else {
      workers.keepBusy(this);
    }
  }

  /** Whether a reservation is all that keeps it from going on. */
  boolean isPaused() {
    lock.lock();
    try {
      return first != null && !first.isReady();
    } finally {
      lock.unlock();
    }
  }

  /** The first place, up to this one, that the calling thread has yet to settle. */
  @Nullable Reservation reservedByCaller(long through) {
    if (unsettled == 0) {
      return null;
    }
    lock.lock();
    try {
      for (Job job = first; job != null && job.position <= through; job = job.next) {
        if (job instanceof Reservation place
            && !place.settled
            && place.owner == Thread.currentThread()) {
          return place;
        }
      }
      return null;
    } finally {
      lock.unlock();
    }
  }

  /** The latest job of a strand that may be unfinished. It takes a search, and is for switches. */
  public @Nullable Job lastOf(Object strand) {
    lock.lock();
    try {
      Job found = null;
      for (Job job = first; job != null; job = job.next) {
        found = job.strand.equals(strand) ? job : found;
      }
      return found;
    } finally {
      lock.unlock();
    }
  }

  /**
   * A position that nobody else was given, so that one publisher goes on for each job that ends.
   */
  public long takeTurn() {
    lock.lock();
    try {
      lastTurn = Math.min(accepted, Math.max(lastTurn, finished) + 1);
      return lastTurn;
    } finally {
      lock.unlock();
    }
  }

  /** Waits until fewer than this many jobs are left of those that are here now. */
  public boolean awaitFewerThan(long jobs) {
    return await(accepted - jobs + 1);
  }

  /**
   * Waits until this many jobs have finished.
   *
   * @return false if waiting would deadlock, or might, or if a drain has given the queue up
   */
  public boolean await(long position) {
    if (finished >= position) {
      return true;
    }
    StackHeadroom.requireRoom();
    if (reservedByCaller(position) != null) {
      return false;
    }
    SerialQueue waiter = workers.currentQueue();
    if (waiter != null && !workers.beginWait(waiter, this)) {
      return false;
    }
    try {
      return waiters.await(position);
    } finally {
      if (waiter != null) {
        workers.endWait(waiter);
      }
    }
  }

  /** Whether its publishers were ever found waiting in vain. */
  public boolean hasStalled() {
    return waiters.hasStalled();
  }

  /**
   * If no worker has the queue, runs its next job on the calling thread, and for a moment those
   * that follow, up to this one.
   */
  public boolean help(Job job) {
    StackHeadroom.requireRoom();
    return workers.borrow(this, job, () -> runThrough(job.position));
  }

  private void runThrough(long position) {
    Thread thread = Thread.currentThread();
    runner = thread;
    long end = System.nanoTime() + HELP_NANOS;
    try {
      do {
        try {
          run(requireNonNull(nextOrRetire()));
        } finally {
          advance();
        }
      } while (finished < position
          && System.nanoTime() - end < 0
          && !thread.isInterrupted()
          && !isPaused());
    } finally {
      if (nextOrRetire() != null) {
        runner = null;
        workers.schedule(this);
      }
    }
  }

  /** Runs jobs until none is left, and returns false, or until another queue needs the thread. */
  boolean work() {
    runner = Thread.currentThread();
    long sliceEnd = System.nanoTime() + SLICE_NANOS;
    boolean yielding = false;
    for (Job job = nextOrRetire(); job != null; job = nextOrRetire()) {
      if (yielding) {
        runner = null;
        return true;
      }
      run(job);
      // One listener's interrupt must not reach the next.
      Thread.interrupted();
      advance();
      yielding = workers.isShortOfThreads() && System.nanoTime() - sliceEnd > 0;
    }
    return false;
  }

  private void run(Job job) {
    begun = job.position;
    job.runInTurn();
  }

  /** Counts the running job as done, and lets go of it, since it holds the event. */
  void advance() {
    lock.lock();
    try {
      Job done = requireNonNull(first);
      first = done.next;
      done.next = null;
      last = first == null ? null : last;
      finished = done.position;
      waiters.wake();
    } finally {
      lock.unlock();
    }
  }

  private @Nullable Job nextOrRetire() {
    lock.lock();
    try {
      if (first != null && first.isReady()) {
        return first;
      }
      runner = null;
      scheduled = false;
      rest();
      return null;
    } finally {
      lock.unlock();
    }
  }

  void abandon() {
    waiters.abandon();
  }

  public boolean isAbandoned() {
    return waiters.isAbandoned();
  }
}
