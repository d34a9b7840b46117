/** Spans and metrics in OpenTelemetry's own types. A guest of the SDK's class loader. */
@NullMarked
package dev.eventweaver.agent.output.sink.otel.sdk;

import org.jspecify.annotations.NullMarked;
