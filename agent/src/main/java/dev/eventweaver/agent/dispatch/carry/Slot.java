package dev.eventweaver.agent.dispatch.carry;

import org.jspecify.annotations.Nullable;

/**
 * One library's thread-bound context. The library is the application's, so it is called by name.
 */
interface Slot {
  /** On the publisher: a value that its later changes do not affect, or null for no context. */
  @Nullable Object capture() throws ReflectiveOperationException;

  /** On the worker: sets the value, and returns what clears the thread afterwards. */
  AutoCloseable restore(@Nullable Object captured) throws ReflectiveOperationException;
}
