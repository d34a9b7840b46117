package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where spans go. Its methods are called on the application's threads, so they must be quick and
 * never block. One that throws is reported once and turned off.
 */
public interface Sink {
  /** The weight of a tree that is left out, and that the weights of others make up for. */
  int THINNED = 0;

  /** The weight of a tree that is left out, and that nothing makes up for. */
  int LOST = -1;

  /** Called once, as soon as the sink is on, with its view of what has not ended. */
  default void begin(RunningView runningView) {}

  /**
   * How many trees the one that begins here is to stand for, or {@link #THINNED} or {@link #LOST}.
   * A sink that falls behind sheds whole trees here, so that none has holes.
   */
  default int weigh(Span top) {
    return 1;
  }

  /** A span of a tree that was left out has ended. It comes only to be counted. */
  default void miss(Span span) {}

  /**
   * A span starts on the calling thread. Spans open, and close or leave, in nested order on each
   * thread.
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

  /** A delivery leaves the calling thread, to close on any thread when its result comes. */
  default void leave(Span delivery) {}

  /**
   * A span has ended, and changes no more. Sync deliveries close before their publication; async
   * and transactional ones may close after it, or after {@link #stop}.
   */
  void close(Span span);

  /** Names listeners that exist, whether or not they ever run. The same ones may come again. */
  default void announce(List<ListenerInfo> listeners) {}

  /** Whether this is a trace file, which takes the records of other features. */
  default boolean wantsRecords() {
    return false;
  }

  /** See {@link SinkRegistry#record}. */
  default void record(String type, Map<String, ?> fields) {}

  /** An open publication as the W3C header that lets another process link to it, if it has one. */
  default @Nullable String traceparent(Span publication) {
    return null;
  }

  /** Whether publications should carry their call site, which costs a stack walk. */
  default boolean wantsSites() {
    return false;
  }

  /** Called once, off the publishing path: writes out what is left and ends the sink's threads. */
  default void stop() {}
}
