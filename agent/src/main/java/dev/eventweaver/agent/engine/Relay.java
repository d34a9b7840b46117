package dev.eventweaver.agent.engine;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Unchecked;
import dev.eventweaver.agent.support.log.Log;

/**
 * Passes one source's publication on to another's listeners. Their failures are the publisher's to
 * catch, and must be told from the faults of the agent's code around them.
 */
public final class Relay {
  private Relay() {}

  /** Runs the agent's part. Only what comes out of {@link #toListeners} is thrown. */
  public static void guard(Runnable relaying) {
    try {
      relaying.run();
    } catch (Theirs failure) {
      throw Unchecked.rethrow(requireNonNull(failure.getCause()));
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("passing an event on", fault);
    }
  }

  /** Runs the application's part, within {@link #guard}. */
  public static void toListeners(Runnable delivering) {
    try {
      delivering.run();
    } catch (RuntimeException | LinkageError failure) {
      throw new Theirs(failure);
    }
  }

  private static final class Theirs extends RuntimeException {
    Theirs(Throwable failure) {
      super(null, failure, false, false);
    }
  }
}
