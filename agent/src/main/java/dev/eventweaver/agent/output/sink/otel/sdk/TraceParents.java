package dev.eventweaver.agent.output.sink.otel.sdk;

import dev.eventweaver.agent.trace.Origin;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.context.Context;
import org.jspecify.annotations.Nullable;

/** Links a durable delivery to its publication, through the W3C header that its row keeps. */
final class TraceParents {
  private TraceParents() {}

  static @Nullable String of(Context context) {
    SpanContext span = Span.fromContext(context).getSpanContext();
    return span.isValid()
        ? String.join("-", "00", span.getTraceId(), span.getSpanId(), span.getTraceFlags().asHex())
        : null;
  }

  static SpanBuilder link(SpanBuilder builder, @Nullable Origin origin) {
    String header = origin == null ? null : origin.traceparent();
    if (header == null) {
      return builder;
    }
    String[] parts = header.split("-", -1);
    return builder.addLink(
        SpanContext.createFromRemoteParent(
            parts[1], parts[2], TraceFlags.fromHex(parts[3], 0), TraceState.getDefault()));
  }
}
