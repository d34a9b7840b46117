package dev.eventweaver.agent.output.report.graph;

import org.jspecify.annotations.Nullable;

/**
 * A site or a listener publishes an event, or an event is delivered to a listener.
 *
 * @param on for a listener that publishes, the event that it was hearing: it may publish on one of
 *     its events and not on another
 */
public record Edge(Node from, Node to, @Nullable Node on, Tally tally) {}
