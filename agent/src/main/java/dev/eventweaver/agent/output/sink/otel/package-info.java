/** The OpenTelemetry sink, and the loading of the SDK. No class here names one of the SDK's. */
@NullMarked
package dev.eventweaver.agent.output.sink.otel;

import org.jspecify.annotations.NullMarked;
