/** The sink of {@code metrics=on}. No class here names one of Micrometer's. */
@NullMarked
package dev.eventweaver.agent.output.sink.micrometer;

import org.jspecify.annotations.NullMarked;
