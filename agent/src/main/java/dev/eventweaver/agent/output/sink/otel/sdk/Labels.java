package dev.eventweaver.agent.output.sink.otel.sdk;

import static dev.eventweaver.agent.output.sink.metric.Measurements.seconds;

import dev.eventweaver.agent.output.sink.metric.Tags;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.Origin;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.Span;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The attributes of spans and metrics. The builder leaves out those whose value is null. */
final class Labels {
  private Labels() {}

  static Attributes of(Tags tags, List<String> values) {
    AttributesBuilder labels = Attributes.builder();
    for (int i = 0; i < values.size(); i++) {
      if (!values.get(i).isEmpty()) {
        labels.put(tags.keys().get(i), values.get(i));
      }
    }
    return labels.build();
  }

  static Attributes ofSpan(Span span) {
    AttributesBuilder labels =
        of(Tags.of(span), Tags.valuesOf(span)).toBuilder()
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
}
