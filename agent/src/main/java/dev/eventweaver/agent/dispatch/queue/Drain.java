package dev.eventweaver.agent.dispatch.queue;

import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Waits, within a time limit, for queues to run empty. */
public final class Drain {
  private static final long POLL_MILLIS = 2;
  private static final int POLLS_PER_STACK_CHECK = 50;

  private Drain() {}

  /**
   * Waits for the chosen queues, and for the work that they cause in each other. A queue that used
   * up one drain's time is not waited for again, so that a stuck listener delays an exit only once.
   *
   * @param coming whether more work is on its way to them
   * @param closing the listener that is being closed, if that is the occasion
   * @return the chosen queues that still have work
   */
  public static List<SerialQueue> await(
      Workers workers,
      Predicate<SerialQueue> chosen,
      BooleanSupplier coming,
      Duration limit,
      @Nullable Object closing) {
    long deadline = System.nanoTime() + limit.toNanos();
    boolean interrupted = false;
    try {
      for (int poll = 0; ; poll++) {
        // A worker that is exiting the JVM may have been relieved of its queue.
        SerialQueue current = workers.currentQueue();
        SerialQueue own =
            current != null && current.runner == Thread.currentThread() ? current : null;
        boolean more = coming.getAsBoolean();
        // One atomic snapshot: a queue that has emptied since may have passed work to one outside
        // it.
        List<SerialQueue> busy = workers.busyQueues();
        busy.removeIf(queue -> !chosen.test(queue) || queue == own);
        if (workers.isExiting() && poll % POLLS_PER_STACK_CHECK == 0) {
          for (SerialQueue queue : busy) {
            rescueFromExit(workers, queue);
          }
        }
        if (System.nanoTime() - deadline >= 0) {
          busy.forEach(SerialQueue::abandon);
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

  /** Chooses each of these queues until it has done the jobs that it has now. */
  public static Predicate<SerialQueue> backlogOf(Workers workers, Predicate<SerialQueue> chosen) {
    IdentityHashMap<SerialQueue, Long> marks = new IdentityHashMap<>();
    for (SerialQueue queue : workers.busyQueues()) {
      if (chosen.test(queue)) {
        marks.put(queue, queue.accepted());
      }
    }
    return queue -> queue.finished() < marks.getOrDefault(queue, 0L);
  }

  /** False if no queue is worth waiting for. A worker that waits frees its place in the pool. */
  private static boolean beginWait(
      Workers workers, @Nullable SerialQueue own, List<SerialQueue> busy) {
    for (SerialQueue queue : busy) {
      if (!queue.isAbandoned() && (own == null || workers.beginWait(own, queue))) {
        return true;
      }
    }
    return false;
  }

  /**
   * A synchronized {@code close()} holds the monitor that its backlog needs, and so releases it.
   */
  @SuppressWarnings("WaitNotInLoop") // The caller polls.
  private static void pause(List<SerialQueue> busy, @Nullable Object closing)
      throws InterruptedException {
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

  private static boolean isBlocked(SerialQueue queue) {
    Thread runner = queue.runner;
    return runner != null && runner.getState() == Thread.State.BLOCKED;
  }

  /** A listener that calls {@code System.exit} never returns, but the jobs behind it must run. */
  private static void rescueFromExit(Workers workers, SerialQueue queue) {
    Thread runner = queue.runner;
    if (runner == null) {
      return;
    }
    for (StackTraceElement frame : runner.getStackTrace()) {
      if (frame.getClassName().equals("java.lang.Shutdown")
          && frame.getMethodName().equals("exit")) {
        workers.replaceRunner(queue, runner);
        return;
      }
    }
  }
}
