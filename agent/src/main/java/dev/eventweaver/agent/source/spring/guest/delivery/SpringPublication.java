package dev.eventweaver.agent.source.spring.guest.delivery;

import dev.eventweaver.agent.trace.Span;
import org.jspecify.annotations.Nullable;

/** One publication, through however many contexts and threads. It holds no application object. */
final class SpringPublication {
  final Span span;

  /** Why no rule may move its deliveries, if so. */
  final @Nullable String pinned;

  /** Whether a starting context holds the event back, and will multicast it later. */
  boolean buffered;

  SpringPublication(Span span, @Nullable String pinned) {
    this.span = span;
    this.pinned = pinned;
  }
}
