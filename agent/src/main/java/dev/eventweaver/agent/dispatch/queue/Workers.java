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
 * The threads that run lanes. They start when a lane finds none free, and end when idle.
 *
 * <p>Listeners that publish cannot deadlock it. A worker that waits for a lane does not count
 * against the limit, so that lane gets a thread; and a wait that would close a circle is refused. A
 * lane's lock is taken before this class's lock, never after.
 */
public final class Workers {
  private static final long IDLE_SECONDS = 30;
  private static final ThreadLocal<@Nullable Lane> CURRENT_LANE = new ThreadLocal<>();

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition workArrived = lock.newCondition();
  private final Deque<Lane> ready = new ArrayDeque<>();

  /** Ready lanes for which somebody is waiting. They get every other thread that comes free. */
  private final Deque<Lane> urgent = new ArrayDeque<>();

  private final Set<Lane> busy = Collections.newSetFromMap(new IdentityHashMap<>());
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

  /** The callback runs under no lock, at least whenever the last busy lane has run empty. */
  public Workers(Runnable onIdle) {
    this.onIdle = onIdle;
  }

  public void limitTo(int threadCount) {
    locked(
        () -> {
          maxThreads = threadCount;
          staff();
        });
  }

  /** The lanes that have work. A lane is among them by the time that its offer returns. */
  public List<Lane> busyLanes() {
    lock.lock();
    try {
      return new ArrayList<>(busy);
    } finally {
      lock.unlock();
    }
  }

  /** The lane that the calling thread is running, if it is a worker. */
  public @Nullable Lane currentLane() {
    return CURRENT_LANE.get();
  }

  /** From now on, drains look out for listeners that are exiting the JVM. */
  public void beginExit() {
    exiting = true;
  }

  public boolean isExiting() {
    return exiting;
  }

  /** Lets the threads end once the lanes are empty, and waits a moment for that. */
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

  void schedule(Lane lane) {
    lock.lock();
    try {
      busy.add(lane);
      queue(lane, ready);
      workArrived.signal();
      staff();
    } finally {
      lock.unlock();
    }
  }

  void retire(Lane lane) {
    locked(() -> busy.remove(lane));
  }

  /** Lets a lane that has no thread yet go before those for which nobody waits. */
  void hurry(Lane lane) {
    if (shortOfThreads) {
      locked(
          () -> {
            if (lane.queuedIn == ready) {
              ready.removeLastOccurrence(lane);
              queue(lane, urgent);
              staff();
            }
          });
    }
  }

  /** Has the calling thread take a worker's place in a lane where this job waits for one. */
  boolean borrow(Lane lane, Job job, Runnable work) {
    Lane outer = CURRENT_LANE.get();
    lock.lock();
    try {
      if (lane.queuedIn == null || job.hasBegun()) {
        return false;
      }
      lane.queuedIn.removeLastOccurrence(lane);
      lane.queuedIn = null;
      shortOfThreads = waiting() > idle;
      if (outer != null) {
        outer.waitingFor = lane;
      }
    } finally {
      lock.unlock();
    }
    CURRENT_LANE.set(lane);
    try {
      work.run();
    } finally {
      CURRENT_LANE.set(outer);
      if (outer != null) {
        locked(() -> outer.waitingFor = null);
      }
    }
    onIdle.run();
    return true;
  }

  /** Gives a lane to another thread because its runner is gone for good, inside the running job. */
  void replaceRunner(Lane lane, Thread lost) {
    lock.lock();
    try {
      if (lane.runner != lost) {
        return;
      }
      lane.runner = null;
      threads.remove(lost);
    } finally {
      lock.unlock();
    }
    lane.advance();
    schedule(lane);
  }

  /** Whether some lane has no thread, and none is coming. */
  public boolean isShortOfThreads() {
    return shortOfThreads;
  }

  /** Whether a lane cannot go on until the job that the calling thread is running has ended. */
  public boolean isWaitingForCaller(Lane lane) {
    lock.lock();
    try {
      return leadsTo(lane, CURRENT_LANE.get());
    } finally {
      lock.unlock();
    }
  }

  private static boolean leadsTo(Lane from, @Nullable Lane to) {
    Lane lane = from;
    while (lane != null && lane != to) {
      lane = lane.waitingFor;
    }
    return lane != null;
  }

  /** False if the target is itself waiting, through however many lanes, for the waiter. */
  boolean beginWait(Lane waiter, Lane target) {
    lock.lock();
    try {
      if (leadsTo(target, waiter)) {
        return false;
      }
      waiter.waitingFor = target;
      blocked += threads.contains(Thread.currentThread()) ? 1 : 0;
      staff();
      return true;
    } finally {
      lock.unlock();
    }
  }

  void endWait(Lane waiter) {
    locked(
        () -> {
          waiter.waitingFor = null;
          blocked -= threads.contains(Thread.currentThread()) ? 1 : 0;
        });
  }

  /** Starts threads until each ready lane has one coming, or the limit is reached. */
  private void staff() {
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
   * Workers that wait are replaced. Past a point, that is only for the lanes that they wait for.
   */
  private boolean isAtCeiling() {
    return threads.size() > 2 * maxThreads + 16;
  }

  private int waiting() {
    return ready.size() + urgent.size();
  }

  private static void queue(Lane lane, Deque<Lane> line) {
    line.add(lane);
    lane.queuedIn = line;
  }

  private @Nullable Lane next() {
    urgentsTurn = !urgentsTurn || isAtCeiling();
    Lane lane = (ready.isEmpty() || (urgentsTurn && !urgent.isEmpty()) ? urgent : ready).poll();
    if (lane != null) {
      lane.queuedIn = null;
    }
    return lane;
  }

  private void work() {
    for (Lane lane = take(); lane != null; lane = take()) {
      CURRENT_LANE.set(lane);
      boolean unfinished = lane.work();
      CURRENT_LANE.remove();
      if (release(unfinished ? lane : null)) {
        onIdle.run();
      }
    }
  }

  /** Makes the calling worker idle, and says whether all are. */
  private boolean release(@Nullable Lane unfinished) {
    lock.lock();
    try {
      idle++;
      if (unfinished != null) {
        queue(unfinished, ready);
      }
      return busy.isEmpty();
    } finally {
      lock.unlock();
    }
  }

  /** The next lane for an idle worker, or null when the worker is to end. */
  private @Nullable Lane take() {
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
      Lane lane = threads.size() - blocked > maxThreads ? null : next();
      if (lane == null) {
        threads.remove(Thread.currentThread());
        workArrived.signal();
      }
      shortOfThreads = waiting() > idle;
      return lane;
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
