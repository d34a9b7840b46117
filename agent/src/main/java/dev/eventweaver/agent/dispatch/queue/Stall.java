package dev.eventweaver.agent.dispatch.queue;

import dev.eventweaver.agent.support.log.Log;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A queue that has stopped making progress, perhaps because it waits for its own publishers: for a
 * lock, a connection or a row that they hold.
 *
 * @param finished the number of jobs at which it stopped
 * @param evident whether there are signs of that; if not, the listener may only be slow
 */
record Stall(long finished, long since, boolean evident) {
  private static final long EVIDENT_MILLIS = 1_000;
  private static final long PRESUMED_MILLIS = 5_000;
  private static final long FIRST_ROOM = 2_048;

  /** Null unless so long without progress is a stall. It is reported once for each listener. */
  static @Nullable Stall after(long quietMillis, long finished, SerialQueue queue) {
    if (quietMillis == 0 || quietMillis % EVIDENT_MILLIS != 0) {
      return null;
    }
    SerialQueue.Owner owner = queue.owner();
    Thread runner = queue.runner;
    ThreadInfo info = runner == null ? null : inspect(runner);
    boolean evident =
        info != null
            && info.getLockInfo() != null
            && (info.getLockOwnerName() != null || owner.callerHoldsResources());
    if (!evident && quietMillis < PRESUMED_MILLIS) {
      return null;
    }
    if (Log.first("stall of " + owner.name())) {
      Log.warn(
          "The queue of "
              + owner.name()
              + " makes no progress while publishers wait for it: "
              + (queue.isPaused()
                  ? "an earlier commit with the same key has not ended"
                  : describe(runner, info))
              + ". In case they hold what it needs, they go on, and the queue grows past its bound, by at most "
              + OverflowLimit.MAX
              + " deliveries.");
    }
    return new Stall(finished, System.nanoTime(), evident);
  }

  /** Without evidence the room doubles each second, so that a slow listener is not flooded. */
  boolean allows(long excess) {
    long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - since);
    return (evident || excess < FIRST_ROOM << Math.min(seconds, 30))
        && OverflowLimit.allowsAfterCollecting(excess);
  }

  @SuppressWarnings("deprecation") // Thread.threadId needs Java 19.
  private static @Nullable ThreadInfo inspect(Thread runner) {
    try {
      return ManagementFactory.getThreadMXBean().getThreadInfo(runner.getId());
    } catch (RuntimeException | LinkageError withoutManagement) {
      return null;
    }
  }

  private static String describe(@Nullable Thread runner, @Nullable ThreadInfo info) {
    if (runner == null) {
      return "all workers are busy with others; raise threads=";
    }
    String activity =
        runner.getState() == Thread.State.RUNNABLE ? "computing or reading" : "waiting";
    if (info != null && info.getLockInfo() != null) {
      String holder = info.getLockOwnerName();
      activity =
          "waiting for a "
              + info.getLockInfo().getClassName()
              + (holder == null ? "" : " that " + holder + " holds");
    }
    return runner.getName()
        + " is "
        + activity
        + Arrays.stream(runner.getStackTrace())
            .filter(frame -> frame.getModuleName() == null)
            .map(
                frame ->
                    " at "
                        + frame.getClassName()
                        + "#"
                        + frame.getMethodName()
                        + ":"
                        + frame.getLineNumber())
            .findFirst()
            .orElse("");
  }
}
