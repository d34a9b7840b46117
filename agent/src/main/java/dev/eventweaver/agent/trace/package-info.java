/** Publications and deliveries as a causal tree of spans, offered to the sinks that are on. */
@NullMarked
package dev.eventweaver.agent.trace;

import org.jspecify.annotations.NullMarked;
