package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;

/**
 * What a source says of one delivery. It holds the application's objects, so nobody may keep it.
 */
public interface Call {
  /** The user's event, or the payload. */
  Object event();

  Target target();

  Span publication();

  /** The application's class loader. */
  @Nullable ClassLoader loader();

  /** The Spring context that owns the listener, or else the one that published; null if neither. */
  @Nullable Object context();

  /**
   * Runs a task on this thread once its transaction has committed, and never after a rollback, also
   * of a savepoint. What the task throws goes to the code that commits.
   *
   * @return false if there is no transaction to wait for
   */
  boolean afterCommit(Runnable task);
}
