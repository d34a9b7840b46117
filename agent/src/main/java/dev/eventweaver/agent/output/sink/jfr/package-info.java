/** Spans as Flight Recorder events. */
@NullMarked
package dev.eventweaver.agent.output.sink.jfr;

import org.jspecify.annotations.NullMarked;
