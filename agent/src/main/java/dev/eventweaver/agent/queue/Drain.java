package dev.eventweaver.agent.queue;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** Waits, within a time limit, for lanes to run empty. */
public final class Drain {
  private static final long POLL_NANOS = 2_000_000;
  private static final int POLLS_PER_STACK_CHECK = 50;

  private Drain() {}

  /**
   * Waits for the chosen lanes, and for the work that they cause in each other. A lane that used up
   * one drain's time is not waited for again, so that a stuck listener delays an exit only once.
   *
   * @return the chosen lanes that still have work
   */
  public static List<Lane> await(Workers workers, Predicate<Lane> chosen, Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    Lane own = workers.currentLane();
    boolean interrupted = false;
    for (int poll = 0; ; poll++) {
      // One atomic snapshot: a lane that has emptied since may have passed work to one outside it.
      List<Lane> busy = workers.busyLanes();
      busy.removeIf(
          lane -> !chosen.test(lane) || (lane == own && lane.runner == Thread.currentThread()));

      if (workers.isExiting() && poll % POLLS_PER_STACK_CHECK == 0) {
        for (Lane lane : busy) {
          rescueFromExit(workers, lane);
        }
      }
      if (busy.stream().allMatch(Lane::isAbandoned) || System.nanoTime() - deadline >= 0) {
        busy.forEach(Lane::abandon);
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
        return busy;
      }
      LockSupport.parkNanos(POLL_NANOS);
      interrupted |= Thread.interrupted();
    }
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
