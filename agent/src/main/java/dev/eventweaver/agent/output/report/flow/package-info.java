/** Draws the conclusions from a trace and its graph: findings, advice and examples. */
@NullMarked
package dev.eventweaver.agent.output.report.flow;

import org.jspecify.annotations.NullMarked;
