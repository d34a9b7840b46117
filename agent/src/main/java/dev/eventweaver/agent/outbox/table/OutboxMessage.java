package dev.eventweaver.agent.outbox.table;

import dev.eventweaver.agent.dispatch.rule.Route;

/**
 * One event for one listener, as its publisher stores it.
 *
 * @param event the name of the event's class
 * @param payload the event, as JSON
 * @param extended whether the payload has anything that release 0.2.0 does not know
 * @param strand a positive hash; messages that share it are delivered one at a time, in order
 * @param keyed whether the strand comes from {@code key=}
 * @param route the mode under which it was stored
 * @param origin the publication, for the tracer
 */
public record OutboxMessage(
    Address address,
    String event,
    String payload,
    boolean extended,
    long strand,
    boolean keyed,
    Route route,
    String origin) {
  /** Format 1 has no column for the mode, so this goes before the origin. */
  private static final String OUTBOX = "outbox:";

  /**
   * Goes before the signature of an extended row, which makes it another listener's for release
   * 0.2.0.
   */
  private static final String EXTENDED = "2:";

  static Address addressIn(String listener, String signatureColumn, String bean) {
    return new Address(
        listener,
        signatureColumn.substring(isExtended(signatureColumn) ? EXTENDED.length() : 0),
        bean);
  }

  static boolean isExtended(String signatureColumn) {
    return signatureColumn.startsWith(EXTENDED);
  }

  String signatureColumn() {
    return extended ? EXTENDED + address.signature() : address.signature();
  }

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
