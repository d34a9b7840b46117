package dev.eventweaver.agent.sink;

/** Bounded waits for a sink's thread. */
public final class Waiting {
  private Waiting() {}

  /** Waits even if the caller was interrupted before, as one that calls exit often was. */
  public static void join(Thread thread, long millis) {
    boolean interrupted = Thread.interrupted();
    try {
      thread.join(millis);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
