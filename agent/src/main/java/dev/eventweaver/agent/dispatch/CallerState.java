package dev.eventweaver.agent.dispatch;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What one source knows about the calling thread. */
public interface CallerState {
  /** The transaction that the thread is in, unless that is already over. */
  default @Nullable Transaction transaction() {
    return null;
  }

  /** Whether the thread may hold a connection that workers need, so that it must not wait. */
  default boolean holdsResources() {
    return transaction() != null;
  }

  /**
   * Whether the thread is in the last callbacks of a transaction that has ended, and whose
   * connection is still bound. If so, the source calls {@link Dispatcher#afterTransaction} later.
   */
  default boolean isEndingTransaction() {
    return false;
  }

  /** An object that stands for the HTTP request being served, and holds nothing of it. */
  default @Nullable Object request() {
    return null;
  }

  /** Has a task run on this thread as its request ends, if it is serving one. */
  default void afterRequest(Runnable task) {}

  /** The calling thread's transaction. */
  interface Transaction {
    /** What waits for it, if anything does. */
    @Nullable Hold hold();

    /** Promises to tell the hold of savepoints and of the end. False if it cannot. */
    boolean enlist(Hold hold);
  }

  /** All sources, which dispatch must not hold. */
  interface All {
    /** The first answer that is not null. */
    <T> @Nullable T first(Function<CallerState, @Nullable T> question);
  }
}
