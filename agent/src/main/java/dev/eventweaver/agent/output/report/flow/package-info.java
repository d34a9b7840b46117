/** Sums a trace up in bounded memory: the graph, the findings and the most telling causal trees. */
@NullMarked
package dev.eventweaver.agent.output.report.flow;

import org.jspecify.annotations.NullMarked;
