package dev.eventweaver.agent.report.flow;

/** A site or a listener publishes an event, or an event is delivered to a listener. */
public record Edge(Node from, Node to, Tally tally) {}
