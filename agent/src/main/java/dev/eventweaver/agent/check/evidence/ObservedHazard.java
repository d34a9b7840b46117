package dev.eventweaver.agent.check.evidence;

/**
 * A hazard that was seen.
 *
 * @param place where it was first seen, as {@code shop.Stock#reserve:21}
 * @param count in how many deliveries
 */
public record ObservedHazard(Hazard hazard, String place, long count) {
  /** As a clause that follows the listener's name. */
  public String describe() {
    return hazard.detail() + " (" + hazard.kind().label() + ", at " + place + ")";
  }
}
