package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;

/** Sees listeners run, with their events. A fault in it is logged, and goes no further. */
public interface DeliveryHook {
  /**
   * On the listener's thread, just before it runs.
   *
   * @param onPublisher false if a rule, {@code @Async} or an executor has moved it
   */
  @Nullable Watch entering(Call call, Span delivery, boolean onPublisher);

  /** As {@code publishEvent} returns, or throws. */
  void published(Span publication, Object event, @Nullable Throwable toPublisher);

  /** One listener that is running. */
  interface Watch {
    /**
     * On the same thread, before any error handler.
     *
     * @param ran false if it turned out not to run, as with a false condition
     */
    void left(boolean ran, @Nullable Throwable failure);
  }
}
