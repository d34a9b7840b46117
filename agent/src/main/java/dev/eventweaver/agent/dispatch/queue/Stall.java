package dev.eventweaver.agent.dispatch.queue;

import dev.eventweaver.agent.support.log.Log;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import org.jspecify.annotations.Nullable;

/**
 * Tells a lane that is slow from one that may be waiting for its own publishers: for a lock, a
 * connection or a row that they hold.
 */
final class Stall {
  private static final long BLOCKED_MILLIS = 1_000;

  /** A thread that waits for a row in a database is reading a socket, and looks busy. */
  private static final long BUSY_MILLIS = 5_000;

  private Stall() {}

  /** Whether so long without progress is a stall. */
  static boolean isReached(long millis, @Nullable Thread runner) {
    if (millis >= BUSY_MILLIS || millis < BLOCKED_MILLIS || runner == null) {
      return millis >= BUSY_MILLIS;
    }
    StackTraceElement[] stack = runner.getStackTrace();
    return runner.getState() != Thread.State.RUNNABLE
        && stack.length > 0
        && !stack[0].getMethodName().startsWith("sleep");
  }

  static void report(String listener, @Nullable Thread runner) {
    if (Log.first("stall of " + listener)) {
      Log.warn(
          "The queue of "
              + listener
              + " makes no progress while publishers wait for it: "
              + describe(runner)
              + ". In case they hold what it needs, they go on, and the queue grows past its bound, by at most "
              + Overflow.MAX
              + " deliveries.");
    }
  }

  private static String describe(@Nullable Thread runner) {
    if (runner == null) {
      return "all workers are busy with others; raise threads=";
    }
    String place = "";
    for (StackTraceElement frame : runner.getStackTrace()) {
      if (place.isEmpty() && frame.getModuleName() == null) {
        place =
            " at "
                + frame.getClassName()
                + "#"
                + frame.getMethodName()
                + ":"
                + frame.getLineNumber();
      }
    }
    return runner.getName() + " is " + activity(runner) + place;
  }

  @SuppressWarnings("deprecation") // Thread.threadId needs Java 19.
  private static String activity(Thread runner) {
    try {
      ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(runner.getId());
      if (info != null && info.getLockInfo() != null) {
        String owner = info.getLockOwnerName();
        return "waiting for a "
            + info.getLockInfo().getClassName()
            + (owner == null ? "" : " that " + owner + " holds");
      }
    } catch (RuntimeException | LinkageError unavailable) {
      // Without java.management, the state alone will do.
    }
    return runner.getState() == Thread.State.RUNNABLE ? "computing or reading" : "waiting";
  }
}
