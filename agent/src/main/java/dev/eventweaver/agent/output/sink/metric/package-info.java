/** The metrics, as both OpenTelemetry and Micrometer get them. */
@NullMarked
package dev.eventweaver.agent.output.sink.metric;

import org.jspecify.annotations.NullMarked;
