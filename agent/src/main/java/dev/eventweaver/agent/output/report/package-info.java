/**
 * The event-flow report: {@code read} streams a trace, {@code flow} sums it up, and {@code write}
 * presents that.
 */
@NullMarked
package dev.eventweaver.agent.output.report;

import org.jspecify.annotations.NullMarked;
