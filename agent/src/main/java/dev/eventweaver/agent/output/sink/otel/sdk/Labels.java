package dev.eventweaver.agent.output.sink.otel.sdk;

import static io.opentelemetry.api.common.AttributeKey.stringKey;

import dev.eventweaver.agent.output.sink.TraceTerms;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.Origin;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.Span;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import org.jspecify.annotations.Nullable;

/** The attributes of spans and metrics. The builder leaves out those whose value is null. */
final class Labels {
  static final AttributeKey<String> LISTENER = stringKey("eventweaver.listener");
  private static final AttributeKey<String> EVENT = stringKey("eventweaver.event");
  private static final AttributeKey<String> MODE = stringKey("eventweaver.mode");
  private static final AttributeKey<String> OUTCOME = stringKey("eventweaver.outcome");
  private static final AttributeKey<String> ERROR_TYPE = stringKey("error.type");

  private Labels() {}

  /** Only what has few values, because each combination is a time series. */
  static Attributes ofMetric(Span span) {
    AttributesBuilder labels =
        Attributes.builder().put(EVENT, span.event()).put(OUTCOME, TraceTerms.of(span.outcome()));
    ListenerInfo listener = span.listener();
    if (listener != null) {
      labels.put(LISTENER, listener.name()).put(MODE, TraceTerms.of(span.mode()));
    }
    String error = error(span);
    if (error != null) {
      labels.put(ERROR_TYPE, error.split(":", 2)[0]);
    }
    return labels.build();
  }

  static Attributes ofSpan(Span span) {
    AttributesBuilder labels =
        ofMetric(span).toBuilder()
            .put("thread.name", span.thread())
            .put("eventweaver.site", span.site())
            .put("eventweaver.endpoint", span.endpoint())
            .put("eventweaver.context", span.context())
            .put("eventweaver.phase", Phase.nameOf(span.phase()))
            .put("eventweaver.note", span.note());
    ListenerInfo listener = span.listener();
    if (listener != null && !listener.signature().isEmpty()) {
      labels.put("eventweaver.signature", listener.signature());
    }
    if (span.outcome() == Span.Outcome.SKIPPED) {
      labels.put("eventweaver.reason", span.detail());
    }
    if (span.mode().isByRule()) {
      labels.put("eventweaver.queued", seconds(span.queuedNanos()));
    }
    if (span.mode() == Span.Mode.DEFERRED || span.heldNanos() > 0) {
      labels.put("eventweaver.held", seconds(span.heldNanos()));
    }
    if (span.returnedNanos() >= 0) {
      labels.put("eventweaver.returned", seconds(span.returnedNanos()));
    }
    Redelivery redelivery = span.redelivery();
    if (redelivery != null) {
      Origin origin = span.origin();
      labels
          .put("eventweaver.row", redelivery.row())
          .put("eventweaver.attempt", (long) redelivery.attempt())
          .put("eventweaver.origin", origin == null ? null : origin.publication());
    }
    return labels.build();
  }

  /** The class and message of a failure. */
  static @Nullable String error(Span span) {
    return span.outcome() == Span.Outcome.FAILED ? span.detail() : null;
  }

  static double seconds(long nanos) {
    return nanos / 1e9;
  }
}
