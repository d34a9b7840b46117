package dev.eventweaver.spi;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sees each publication and chooses the thread of each delivery. Whatever one of these methods
 * throws is meant for the publisher.
 */
public interface Interceptor {
  /**
   * Called before the listeners are looked up, once for a publication however many contexts it
   * passes through.
   *
   * @param event the event, or the payload of a payload event
   * @param global whether it is published to the global multicaster
   */
  Publication begin(Object event, boolean global);

  /** One publication in progress. */
  interface Publication {
    /** Called on the publishing thread for each matching listener; runs the delivery once. */
    void route(Subscription subscription, Delivery delivery);

    /**
     * Called on the thread where the listener is about to run, which may be after {@link #end}.
     *
     * @param phase the transaction phase in which it runs, if any
     */
    Run running(Subscription subscription, @Nullable String phase);

    /** Called instead of {@link #running} for a listener that will not run. */
    void skipped(Subscription subscription, Skip reason);

    /** Called on the publishing thread after the last listener was routed, unless one threw. */
    void dispatched();

    /** Always called last on the publishing thread, with what the publisher is about to catch. */
    void end(@Nullable Throwable failure);

    /**
     * Called on a thread that is about to block on this publication's unfinished future, or on a
     * stage derived from it. That may be after {@link #end}.
     *
     * @param timed whether the wait has a timeout
     */
    default void awaited(boolean timed) {}
  }

  /** One event on its way to one listener. One run method or {@link #drop} is called, once. */
  interface Delivery {
    /**
     * Delivers as core would alone: through {@code @Async} or the multicaster's executor, if any.
     */
    void runAsWritten();

    /** Whether {@link #runAsWritten} would give it to the multicaster's executor. */
    default boolean goesToExecutor() {
      return false;
    }

    /**
     * Delivers on the calling thread, whatever executor is configured. The error handler applies;
     * without one, the listener's failure is thrown. An {@code @Async} listener's goes where it
     * always does.
     */
    void runHere();

    /**
     * Runs a transactional listener on the calling thread, as if the phase had come. Its condition
     * applies, but no executor or error handler does, and its failure is thrown. An {@code @Async}
     * listener's is shown to the handler for those as well.
     */
    default void runInPhase(String phase) {
      runHere();
    }

    /** The registered object that is called; for a static method, its class. */
    default @Nullable Object listener() {
      return null;
    }

    /**
     * Has the publisher's future neither wait for this delivery nor hear of its failure, because it
     * waits for a transaction or was stored. It is still to be run or dropped.
     */
    default void detach() {}

    /** Ends a delivery that will never run, without reporting a skip. */
    default void drop() {}
  }

  /** A listener that is running. Events that it returns are published before {@link #end}. */
  interface Run {
    /** Called on the same thread, before any error handler sees the failure. */
    void end(@Nullable Throwable failure);

    /**
     * Called in place of {@link #end}, on the same thread, if the listener has returned a stage or
     * reactive publisher that is not complete, or has failed. Any thread then gives the consumer
     * its failure, or null, once.
     */
    default Consumer<@Nullable Throwable> endLater() {
      end(null);
      return failure -> {};
    }
  }

  /** Why a matching listener did not run. */
  enum Skip {
    CONDITION,
    NO_TRANSACTION,
    ROLLED_BACK,
    COMMITTED
  }
}
