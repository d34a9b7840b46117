package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;

/** Sees listeners run, with their events. A fault in it is logged, and goes no further. */
public interface DeliveryHook {
  /** Where a listener runs. */
  enum Where {
    PUBLISHER,
    /** By {@code @Async} or a multicaster's executor. */
    EXECUTOR,
    /** By {@code async=} or {@code defer=}. */
    WORKER,
    /** From a row, and so on a copy of the event. */
    OUTBOX
  }

  /**
   * On the publisher's thread, just before a delivery leaves it.
   *
   * @param route {@link Route#AS_WRITTEN} if it goes to an executor of the application's
   */
  void handingOver(Call call, Route route);

  /** On the listener's thread, just before it runs. */
  @Nullable Watch entering(Call call, Where where);

  /** As {@code publishEvent} returns, or throws. */
  void published(Span publication, Object event, @Nullable Throwable toPublisher);

  /** One listener that is running. */
  interface Watch {
    /**
     * On the same thread, before any error handler.
     *
     * @param skipped the reason, if it turned out not to run
     */
    void left(@Nullable String skipped, @Nullable Throwable failure);
  }
}
