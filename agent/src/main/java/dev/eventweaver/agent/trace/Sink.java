package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where spans go. Its methods are called on the application's threads, so they must be quick and
 * never block. One that throws is reported once and turned off.
 */
public interface Sink {
  /**
   * A span starts on the calling thread. Spans open and close in nested order on each thread.
   *
   * @return state to keep with the span, for {@link Span#state}
   */
  default @Nullable Object open(Span span) {
    return null;
  }

  /** An open publication reaches a listener, whose delivery will come now or later. */
  default void expect(Span publication, ListenerInfo listener) {}

  /** Whether {@link #expect} is to be called, which costs a little for each delivery. */
  default boolean wantsExpectations() {
    return false;
  }

  /**
   * A span has ended, and changes no more. Sync deliveries close before their publication; async
   * and transactional ones may close after it, or after {@link #stop}.
   */
  void close(Span span);

  /** Names listeners that exist, whether or not they ever run. The same ones may come again. */
  default void announce(List<ListenerInfo> listeners) {}

  /** Whether publications should carry their call site, which costs a stack walk. */
  default boolean wantsSites() {
    return false;
  }

  /** Called once, off the publishing path: writes out what is left and ends the sink's threads. */
  default void stop() {}
}
