package dev.eventweaver.agent.dispatch.queue;

import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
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
  private final Set<Lane> busy = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<Thread> threads = new HashSet<>();
  private final Runnable onIdle;

  private int maxThreads = 1;
  private int started;
  private int idle;
  private int blocked;
  private boolean stopped;
  private volatile boolean shortOfThreads;
  private volatile boolean exiting;

  /** The callback runs on a worker, under no lock, whenever it finds that no lane is busy. */
  public Workers(Runnable onIdle) {
    this.onIdle = onIdle;
  }

  public Lane newLane(ListenerInfo listener) {
    return new Lane(this, listener);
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

  /** From now on, nobody waits for a lane on which a drain has timed out. */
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
      ready.add(lane);
      workArrived.signal();
      staff();
    } finally {
      lock.unlock();
    }
  }

  void retire(Lane lane) {
    locked(() -> busy.remove(lane));
  }

  /** Gives a lane to another thread because its runner is gone for good, inside the running job. */
  void replaceRunner(Lane lane, Thread lost) {
    lock.lock();
    try {
      if (!threads.remove(lost)) {
        return;
      }
    } finally {
      lock.unlock();
    }
    lane.writeOffRunningJob();
    schedule(lane);
  }

  boolean isShortOfThreads() {
    return shortOfThreads;
  }

  boolean hasGivenUpOn(Lane lane) {
    return exiting && lane.isAbandoned();
  }

  /** False if the target is itself waiting, through however many lanes, for the waiter. */
  boolean beginWait(Lane waiter, Lane target) {
    lock.lock();
    try {
      for (Lane lane = target; lane != null; lane = lane.waitingFor) {
        if (lane == waiter) {
          return false;
        }
      }
      waiter.waitingFor = target;
      blocked++;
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
          blocked--;
        });
  }

  /** Starts threads until each ready lane has one coming, or the limit is reached. */
  private void staff() {
    while (ready.size() > idle && threads.size() - blocked < maxThreads) {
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
    shortOfThreads = ready.size() > idle;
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
        ready.add(unfinished);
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
      while (ready.isEmpty() && !stopped && patience > 0) {
        try {
          patience = workArrived.awaitNanos(patience);
        } catch (InterruptedException meantForAListener) {
          // Only the pool ends a worker.
        }
      }
      idle--;
      Lane lane = threads.size() - blocked > maxThreads ? null : ready.poll();
      if (lane == null) {
        threads.remove(Thread.currentThread());
        workArrived.signal();
      }
      shortOfThreads = ready.size() > idle;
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
