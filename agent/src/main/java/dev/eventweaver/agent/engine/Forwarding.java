package dev.eventweaver.agent.engine;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Unchecked;
import dev.eventweaver.agent.support.log.Log;

/**
 * Passes one source's publication on to another's listeners. Their failures are the publisher's to
 * catch, and must be told from the faults of the agent's code around them.
 */
public final class Forwarding {
  private Forwarding() {}

  /** Runs the agent's part. Only what comes out of {@link #toListeners} is thrown. */
  public static void guard(Runnable forwarding) {
    try {
      forwarding.run();
    } catch (ListenerFailure failure) {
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
      throw new ListenerFailure(failure);
    }
  }

  private static final class ListenerFailure extends RuntimeException {
    ListenerFailure(Throwable failure) {
      super(null, failure, false, false);
    }
  }
}
