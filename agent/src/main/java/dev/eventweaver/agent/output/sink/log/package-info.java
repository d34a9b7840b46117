/** Spans as causal trees of text, for {@code trace=log} and {@code tail}. */
@NullMarked
package dev.eventweaver.agent.output.sink.log;

import org.jspecify.annotations.NullMarked;
