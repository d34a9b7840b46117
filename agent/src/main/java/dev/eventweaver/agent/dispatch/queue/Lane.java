package dev.eventweaver.agent.dispatch.queue;

import static java.util.Objects.requireNonNull;

import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A queue that at most one thread runs at a time, which is what keeps its order.
 *
 * <p>Publishers append under the lock. The worker takes all that is there as its batch, so the two
 * sides meet once a batch, and otherwise write to no common cache line.
 */
public final class Lane {
  /**
   * The least time between two batches. A worker that kept up with its publisher would take each
   * job alone, and cost it a wake-up every time. A job that finds the lane idle does not wait.
   */
  private static final long PACE_NANOS = 50_000;

  /** How long a batch may keep a thread for which other lanes are waiting. */
  private static final long SLICE_NANOS = 1_000_000;

  /** To borrow a lane takes microseconds, which one quick job would not be worth. */
  private static final long HELP_NANOS = 100_000;

  private static final int JOBS_PER_CLOCK_READ = 16;

  /** Whose jobs a lane holds. */
  public interface Owner {
    String name();

    /** How far its jobs are past their bound. */
    long excess();

    /** Whether the calling thread may hold a connection. */
    default boolean callerHoldsResources() {
      return false;
    }

    /** Under the lock of a lane that has run empty. True ends it: it takes no more jobs. */
    boolean ends(Lane lane);
  }

  /** By what its owner knows it. */
  public final Object strand;

  private final Workers workers;
  private final Owner owner;
  private final ReentrantLock lock = new ReentrantLock();
  private final AtomicLong accepted = new AtomicLong();
  private final Progress progress = new Progress();
  private final Waiters waiters;

  // Guarded by the lock.
  private @Nullable Chunk first;
  private @Nullable Chunk last;
  private long finishedAtLeast;
  private long lastTurn;
  private boolean scheduled;
  private boolean ended;

  // Written by the runner alone; they pass to the next one through the pool's lock.
  private @Nullable Chunk batch;
  private long batchTaken;

  volatile @Nullable Thread runner;

  // Guarded by the workers' lock.
  @Nullable Lane waitingFor;
  @Nullable Deque<Lane> queuedIn;

  public Lane(Workers workers, Owner owner, Object strand) {
    this.strand = strand;
    this.workers = workers;
    this.owner = owner;
    waiters = new Waiters(this, workers, progress, lock);
  }

  public Owner owner() {
    return owner;
  }

  public long accepted() {
    return accepted.get();
  }

  public long finished() {
    return progress.finished();
  }

  long begun() {
    return progress.begun();
  }

  /** The jobs that are waiting or running. */
  public long depth() {
    long done = progress.finished();
    return accepted.get() - done;
  }

  /** Appends a job, unless that many are there already, or the lane has ended. */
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
      long count = accepted.getPlain();
      if (count - finishedAtLeast >= limit) {
        finishedAtLeast = progress.finished();
      }
      if (ended || count - finishedAtLeast >= limit) {
        return false;
      }
      if (!scheduled) {
        Stack.requireRoom();
      }
      Chunk chunk = last != null && !last.isFull() ? last : new Chunk(count, last == null);
      // Counted first, as a call may overflow the stack and the assignments cannot.
      accepted.setRelease(count + 1);
      job.lane = this;
      job.position = count + 1;
      chunk.jobs[chunk.size++] = job;
      if (chunk != last) {
        if (last == null) {
          first = chunk;
        } else {
          last.next = chunk;
        }
        last = chunk;
      }
      if (!scheduled) {
        scheduled = true;
        workers.schedule(this);
      }
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** The latest job of a strand that may be unfinished. It takes a search, and is for switches. */
  public @Nullable Job lastOf(Object strand) {
    lock.lock();
    try {
      Chunk running = batch;
      Job found = first == null ? null : first.lastOf(strand);
      return found != null || running == null ? found : running.lastOf(strand);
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
      lastTurn = Math.min(accepted.get(), Math.max(lastTurn, progress.finished()) + 1);
      return lastTurn;
    } finally {
      lock.unlock();
    }
  }

  /** Waits until fewer than this many jobs are left of those that are here now. */
  public boolean awaitFewerThan(long jobs) {
    return await(accepted.get() - jobs + 1);
  }

  /**
   * Waits until this many jobs have finished.
   *
   * @return false if waiting would deadlock, or might, or if a drain has given the lane up
   */
  public boolean await(long position) {
    if (progress.finished() >= position) {
      return true;
    }
    Stack.requireRoom();
    Lane waiter = workers.currentLane();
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
   * If no worker has the lane, runs its next job on the calling thread, and for a moment those that
   * follow, up to this one.
   */
  public boolean help(Job job) {
    Stack.requireRoom();
    return workers.borrow(this, job, () -> runThrough(job.position));
  }

  private void runThrough(long position) {
    Thread thread = Thread.currentThread();
    runner = thread;
    long end = System.nanoTime() + HELP_NANOS;
    try {
      do {
        runNext();
      } while (finished() < position && System.nanoTime() - end < 0 && !thread.isInterrupted());
    } finally {
      if (hasBatch()) {
        runner = null;
        workers.schedule(this);
      }
    }
  }

  private void runNext() {
    Chunk chunk = requireNonNull(hasBatch() ? batch : null);
    int index = chunk.indexAfter(finished());
    try {
      chunk.run(index, progress);
    } finally {
      advance();
    }
  }

  /** Runs jobs until none is left, and returns false, or until another lane needs the thread. */
  boolean work() {
    runner = Thread.currentThread();
    while (hasBatch()) {
      batch = run(requireNonNull(batch), workers, progress);
      if (batch == null && workers.isShortOfThreads() && !takeBatch()) {
        return false;
      }
      if (batch != null) {
        runner = null;
        return true;
      }
      pace();
    }
    return false;
  }

  /**
   * Moves on to the chunk of the next job, which the count of finished ones alone tells. So a
   * runner may take over from one that never returned. Retires the lane if there is no such job.
   */
  private boolean hasBatch() {
    while (batch != null && batch.indexAfter(progress.finished()) >= batch.size) {
      batch = batch.next;
    }
    return batch != null || takeBatch();
  }

  /** Returns where to go on when the slice is over. Takes its fields as arguments, to read none. */
  private @Nullable Chunk run(Chunk start, Workers pool, Progress done) {
    long sliceEnd = System.nanoTime() + SLICE_NANOS;
    int count = 0;
    for (Chunk chunk = start; chunk != null; chunk = chunk.next) {
      int from = chunk.indexAfter(done.finished());
      chunk.fetch(from);
      for (int i = from; i < chunk.size; i++) {
        chunk.run(i, done);
        // One listener's interrupt must not reach the next.
        Thread.interrupted();
        if (done.advance()) {
          waiters.wake();
        }
        if (count++ % JOBS_PER_CLOCK_READ == 0
            && pool.isShortOfThreads()
            && System.nanoTime() - sliceEnd > 0) {
          return i + 1 < chunk.size ? chunk : chunk.next;
        }
      }
    }
    return null;
  }

  /** Counts the running job as done. */
  void advance() {
    if (progress.advance()) {
      waiters.wake();
    }
  }

  /** Most strands have one job, and are not worth waiting for. */
  private void pace() {
    long early = batchTaken + PACE_NANOS - System.nanoTime();
    if (early > 0 && !progress.isAwaited() && progress.finished() > 1) {
      LockSupport.parkNanos(early);
    }
  }

  /** Retires the lane if there is nothing to take. */
  private boolean takeBatch() {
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
      ended = owner.ends(this);
      workers.retire(this);
      return false;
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
