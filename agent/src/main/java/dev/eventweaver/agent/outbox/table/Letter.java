package dev.eventweaver.agent.outbox.table;

/**
 * One event for one listener, as its publisher stores it.
 *
 * @param event the name of the event's class
 * @param payload the event, as JSON
 * @param strand a positive hash; letters that share it are delivered one at a time, in order
 * @param keyed whether the strand comes from {@code key=}
 * @param origin the publication, for the tracer
 */
public record Letter(
    Address address, String event, String payload, long strand, boolean keyed, String origin) {}
