/** Turns sinks on and off as the options say. */
@NullMarked
package dev.eventweaver.agent.output;

import org.jspecify.annotations.NullMarked;
