package dev.eventweaver.agent.output.sink.metric;

import dev.eventweaver.agent.output.sink.TraceTerms;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import java.util.List;

/** The keys of a metric's tags. Its values come in the same order, with an empty one for none. */
@SuppressWarnings("ImmutableEnumChecker") // The lists are unmodifiable.
public enum Tags {
  OF_PUBLICATION("eventweaver.event", "eventweaver.outcome", "error.type"),
  OF_DELIVERY(
      "eventweaver.event",
      "eventweaver.outcome",
      "error.type",
      "eventweaver.listener",
      "eventweaver.mode"),
  OF_LISTENER("eventweaver.listener"),
  OF_REFUSAL("eventweaver.listener", "eventweaver.reason");

  /** Takes the place of a name once there are too many. */
  static final String OTHERS = "(others)";

  private final List<String> keys;

  Tags(String... keys) {
    this.keys = List.of(keys);
  }

  public List<String> keys() {
    return keys;
  }

  public static Tags of(Span span) {
    return span.listener() == null ? OF_PUBLICATION : OF_DELIVERY;
  }

  public static List<String> valuesOf(Span span) {
    String failure = span.outcome() == Span.Outcome.FAILED ? span.detail() : null;
    ListenerInfo listener = span.listener();
    return values(
        span,
        span.event(),
        failure == null ? "" : failure.split(":", 2)[0],
        listener == null ? "" : listener.name());
  }

  /** The same without any name that the application chooses. */
  static List<String> anonymousValuesOf(Span span) {
    return values(span, OTHERS, span.outcome() == Span.Outcome.FAILED ? OTHERS : "", OTHERS);
  }

  private static List<String> values(Span span, String event, String error, String listener) {
    String outcome = TraceTerms.of(span.outcome());
    return span.listener() == null
        ? List.of(event, outcome, error)
        : List.of(event, outcome, error, listener, TraceTerms.of(span.mode()));
  }
}
