/** Spans as Flight Recorder events. */
@NullMarked
package dev.eventweaver.agent.sink.jfr;

import org.jspecify.annotations.NullMarked;
