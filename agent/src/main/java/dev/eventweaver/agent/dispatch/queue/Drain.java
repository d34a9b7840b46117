package dev.eventweaver.agent.dispatch.queue;

import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Waits, within a time limit, for lanes to run empty. */
public final class Drain {
  private static final long POLL_MILLIS = 2;
  private static final int POLLS_PER_STACK_CHECK = 50;

  private Drain() {}

  /**
   * Waits for the chosen lanes, and for the work that they cause in each other. A lane that used up
   * one drain's time is not waited for again, so that a stuck listener delays an exit only once.
   *
   * @param coming whether more work is on its way to them
   * @param closing the listener that is being closed, if that is the occasion
   * @return the chosen lanes that still have work
   */
  public static List<Lane> await(
      Workers workers,
      Predicate<Lane> chosen,
      BooleanSupplier coming,
      Duration limit,
      @Nullable Object closing) {
    long deadline = System.nanoTime() + limit.toNanos();
    boolean interrupted = false;
    try {
      for (int poll = 0; ; poll++) {
        // A worker that is exiting the JVM may have been relieved of its lane.
        Lane current = workers.currentLane();
        Lane own = current != null && current.runner == Thread.currentThread() ? current : null;
        boolean more = coming.getAsBoolean();
        // One atomic snapshot: a lane that has emptied since may have passed work to one outside
        // it.
        List<Lane> busy = workers.busyLanes();
        busy.removeIf(lane -> !chosen.test(lane) || lane == own);
        if (workers.isExiting() && poll % POLLS_PER_STACK_CHECK == 0) {
          for (Lane lane : busy) {
            rescueFromExit(workers, lane);
          }
        }
        if (System.nanoTime() - deadline >= 0) {
          busy.forEach(Lane::abandon);
          return busy;
        }
        boolean waiting = beginWait(workers, own, busy);
        if (!waiting && !more) {
          return busy;
        }
        try {
          pause(busy, closing);
        } catch (InterruptedException e) {
          interrupted = true;
        } finally {
          if (own != null && waiting) {
            workers.endWait(own);
          }
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Chooses each of these lanes until it has done the jobs that it has now. */
  public static Predicate<Lane> backlogOf(Workers workers, Predicate<Lane> chosen) {
    IdentityHashMap<Lane, Long> marks = new IdentityHashMap<>();
    for (Lane lane : workers.busyLanes()) {
      if (chosen.test(lane)) {
        marks.put(lane, lane.accepted());
      }
    }
    return lane -> lane.finished() < marks.getOrDefault(lane, 0L);
  }

  /** False if no lane is worth waiting for. A worker that waits frees its place in the pool. */
  private static boolean beginWait(Workers workers, @Nullable Lane own, List<Lane> busy) {
    for (Lane lane : busy) {
      if (!lane.isAbandoned() && (own == null || workers.beginWait(own, lane))) {
        return true;
      }
    }
    return false;
  }

  /** A synchronized {@code close()} holds the monitor that its backlog needs, and so lends it. */
  @SuppressWarnings("WaitNotInLoop") // The caller polls.
  private static void pause(List<Lane> busy, @Nullable Object closing) throws InterruptedException {
    if (closing == null
        || !Thread.holdsLock(closing)
        || busy.stream().noneMatch(Drain::isBlocked)) {
      Thread.sleep(POLL_MILLIS);
      return;
    }
    closing.wait(POLL_MILLIS);
    // The wait may have taken a notification that was meant for a thread of the application's.
    closing.notifyAll();
  }

  private static boolean isBlocked(Lane lane) {
    Thread runner = lane.runner;
    return runner != null && runner.getState() == Thread.State.BLOCKED;
  }

  /** A listener that calls {@code System.exit} never returns, but the jobs behind it must run. */
  private static void rescueFromExit(Workers workers, Lane lane) {
    Thread runner = lane.runner;
    if (runner == null) {
      return;
    }
    for (StackTraceElement frame : runner.getStackTrace()) {
      if (frame.getClassName().equals("java.lang.Shutdown")
          && frame.getMethodName().equals("exit")) {
        workers.replaceRunner(lane, runner);
        return;
      }
    }
  }
}
