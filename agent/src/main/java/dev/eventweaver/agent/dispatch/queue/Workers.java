package dev.eventweaver.agent.dispatch.queue;

import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The threads that run queues. They start when a queue finds none free, and end when idle.
 *
 * <p>Listeners that publish cannot deadlock it. A worker that waits for a queue does not count
 * against the limit, so that queue gets a thread; and a wait that would close a circle is refused.
 * A queue's lock is taken before this class's lock, never after.
 */
public final class Workers {
  private static final long IDLE_SECONDS = 30;
  private static final ThreadLocal<@Nullable SerialQueue> CURRENT_QUEUE = new ThreadLocal<>();

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition workArrived = lock.newCondition();
  private final Deque<SerialQueue> ready = new ArrayDeque<>();

  /** Ready queues for which somebody is waiting. They get every other thread that comes free. */
  private final Deque<SerialQueue> urgent = new ArrayDeque<>();

  private final Set<SerialQueue> busy = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<Thread> threads = new HashSet<>();
  private final Runnable onIdle;

  private int maxThreads = 1;
  private int started;
  private int idle;
  private int blocked;
  private boolean urgentsTurn;
  private boolean stopped;
  private volatile boolean shortOfThreads;
  private volatile boolean exiting;

  /** The callback runs under no lock, at least whenever the last busy queue has run empty. */
  public Workers(Runnable onIdle) {
    this.onIdle = onIdle;
  }

  public void limitTo(int threadCount) {
    locked(
        () -> {
          maxThreads = threadCount;
          startThreads();
        });
  }

  /** The queues that have work. A queue is among them by the time that its offer returns. */
  public List<SerialQueue> busyQueues() {
    lock.lock();
    try {
      return new ArrayList<>(busy);
    } finally {
      lock.unlock();
    }
  }

  /** The queue that the calling thread is running, if it is a worker. */
  public @Nullable SerialQueue currentQueue() {
    return CURRENT_QUEUE.get();
  }

  /** From now on, drains look out for listeners that are exiting the JVM. */
  public void beginExit() {
    exiting = true;
  }

  public boolean isExiting() {
    return exiting;
  }

  /** Lets the threads end once the queues are empty, and waits a moment for that. */
  public void stop() {
    List<Thread> running = new ArrayList<>();
    locked(
        () -> {
          stopped = true;
          workArrived.signalAll();
          running.addAll(threads);
        });
    Threads.join(running, 1_000);
  }

  void schedule(SerialQueue queue) {
    lock.lock();
    try {
      busy.add(queue);
      enqueue(queue, ready);
      workArrived.signal();
      startThreads();
    } finally {
      lock.unlock();
    }
  }

  /** The queue has work, but cannot use a thread yet. */
  void keepBusy(SerialQueue queue) {
    locked(() -> busy.add(queue));
  }

  void retire(SerialQueue queue) {
    locked(() -> busy.remove(queue));
  }

  /** Lets a queue that has no thread yet go before those for which nobody waits. */
  void prioritise(SerialQueue queue) {
    if (shortOfThreads) {
      locked(
          () -> {
            if (queue.queuedIn == ready) {
              ready.removeLastOccurrence(queue);
              enqueue(queue, urgent);
              startThreads();
            }
          });
    }
  }

  /** Has the calling thread take a worker's place in a queue where this job waits for one. */
  boolean borrow(SerialQueue queue, Job job, Runnable work) {
    SerialQueue outer = CURRENT_QUEUE.get();
    lock.lock();
    try {
      if (queue.queuedIn == null || job.hasBegun()) {
        return false;
      }
      queue.queuedIn.removeLastOccurrence(queue);
      queue.queuedIn = null;
      shortOfThreads = waiting() > idle;
      if (outer != null) {
        outer.waitingFor = queue;
      }
    } finally {
      lock.unlock();
    }
    CURRENT_QUEUE.set(queue);
    try {
      work.run();
    } finally {
      CURRENT_QUEUE.set(outer);
      if (outer != null) {
        locked(() -> outer.waitingFor = null);
      }
    }
    onIdle.run();
    return true;
  }

  /**
   * Gives a queue to another thread because its runner is gone for good, inside the running job.
   */
  void replaceRunner(SerialQueue queue, Thread lost) {
    lock.lock();
    try {
      if (queue.runner != lost) {
        return;
      }
      queue.runner = null;
      threads.remove(lost);
    } finally {
      lock.unlock();
    }
    queue.advance();
    schedule(queue);
  }

  /** Whether some queue has no thread, and none is coming. */
  public boolean isShortOfThreads() {
    return shortOfThreads;
  }

  /** Whether a queue cannot go on until the job that the calling thread is running has ended. */
  public boolean isWaitingForCaller(SerialQueue queue) {
    lock.lock();
    try {
      return leadsTo(queue, CURRENT_QUEUE.get());
    } finally {
      lock.unlock();
    }
  }

  private static boolean leadsTo(SerialQueue from, @Nullable SerialQueue to) {
    SerialQueue queue = from;
    while (queue != null && queue != to) {
      queue = queue.waitingFor;
    }
    return queue != null;
  }

  /** False if the target is itself waiting, through however many queues, for the waiter. */
  boolean beginWait(SerialQueue waiter, SerialQueue target) {
    lock.lock();
    try {
      if (leadsTo(target, waiter)) {
        return false;
      }
      waiter.waitingFor = target;
      blocked += threads.contains(Thread.currentThread()) ? 1 : 0;
      startThreads();
      return true;
    } finally {
      lock.unlock();
    }
  }

  void endWait(SerialQueue waiter) {
    locked(
        () -> {
          waiter.waitingFor = null;
          blocked -= threads.contains(Thread.currentThread()) ? 1 : 0;
        });
  }

  /** Starts threads until each ready queue has one coming, or the limit is reached. */
  private void startThreads() {
    while ((isAtCeiling() ? urgent.size() : waiting()) > idle
        && threads.size() - blocked < maxThreads) {
      Thread thread = Threads.daemon("worker-" + ++started, this::work);
      try {
        thread.start();
      } catch (OutOfMemoryError noThread) {
        Log.fault("starting a worker; queued events wait for a free one", noThread);
        break;
      }
      threads.add(thread);
      idle++;
    }
    shortOfThreads = waiting() > idle;
  }

  /**
   * Workers that wait are replaced. Past a point, that is only for the queues that they wait for.
   */
  private boolean isAtCeiling() {
    return threads.size() > 2 * maxThreads + 16;
  }

  private int waiting() {
    return ready.size() + urgent.size();
  }

  private static void enqueue(SerialQueue queue, Deque<SerialQueue> line) {
    line.add(queue);
    queue.queuedIn = line;
  }

  private @Nullable SerialQueue next() {
    urgentsTurn = !urgentsTurn || isAtCeiling();
    SerialQueue queue =
        (ready.isEmpty() || (urgentsTurn && !urgent.isEmpty()) ? urgent : ready).poll();
    if (queue != null) {
      queue.queuedIn = null;
    }
    return queue;
  }

  private void work() {
    for (SerialQueue queue = take(); queue != null; queue = take()) {
      CURRENT_QUEUE.set(queue);
      boolean unfinished = queue.work();
      CURRENT_QUEUE.remove();
      if (release(unfinished ? queue : null)) {
        onIdle.run();
      }
    }
  }

  /** Makes the calling worker idle, and says whether all are. */
  private boolean release(@Nullable SerialQueue unfinished) {
    lock.lock();
    try {
      idle++;
      if (unfinished != null) {
        enqueue(unfinished, ready);
      }
      return busy.isEmpty();
    } finally {
      lock.unlock();
    }
  }

  /** The next queue for an idle worker, or null when the worker is to end. */
  private @Nullable SerialQueue take() {
    lock.lock();
    try {
      long patience = TimeUnit.SECONDS.toNanos(IDLE_SECONDS);
      while (waiting() == 0 && !stopped && patience > 0) {
        try {
          patience = workArrived.awaitNanos(patience);
        } catch (InterruptedException meantForAListener) {
          // Only the pool ends a worker.
        }
      }
      idle--;
      SerialQueue queue = threads.size() - blocked > maxThreads ? null : next();
      if (queue == null) {
        threads.remove(Thread.currentThread());
        workArrived.signal();
      }
      shortOfThreads = waiting() > idle;
      return queue;
    } finally {
      lock.unlock();
    }
  }

  private void locked(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }
}
