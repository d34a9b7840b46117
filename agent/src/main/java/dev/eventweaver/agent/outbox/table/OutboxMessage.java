package dev.eventweaver.agent.outbox.table;

import dev.eventweaver.agent.dispatch.rule.Route;

/**
 * One event for one listener, as its publisher stores it.
 *
 * @param event the name of the event's class
 * @param payload the event, as JSON
 * @param strand a positive hash; messages that share it are delivered one at a time, in order
 * @param keyed whether the strand comes from {@code key=}
 * @param route the mode under which it was stored
 * @param origin the publication, for the tracer
 */
public record OutboxMessage(
    Address address,
    String event,
    String payload,
    long strand,
    boolean keyed,
    Route route,
    String origin) {
  /** Format 1 has no column for the mode, so this goes before the origin. */
  private static final String OUTBOX = "outbox:";

  static Route routeIn(String originColumn) {
    return originColumn.startsWith(OUTBOX) ? Route.OUTBOX : Route.DURABLE;
  }

  static String originIn(String originColumn) {
    return originColumn.substring(originColumn.startsWith(OUTBOX) ? OUTBOX.length() : 0);
  }

  String originColumn() {
    return route == Route.OUTBOX ? OUTBOX + origin : origin;
  }
}
