package dev.eventweaver.agent.check.evidence;

import dev.eventweaver.agent.support.log.Text;
import org.jspecify.annotations.Nullable;

/**
 * A hazard that was seen.
 *
 * @param place where it was first seen, as {@code shop.Stock#reserve:21}
 * @param count in how many deliveries
 * @param table of a read-back, whose place is that of the soonest reader
 * @param gap the shortest time from the listener's end to that read, in nanoseconds
 */
public record ObservedHazard(
    Hazard hazard, String place, long count, @Nullable String table, long gap) {
  public ObservedHazard(Hazard hazard, String place, long count) {
    this(hazard, place, count, null, 0);
  }

  String detail() {
    return table == null
        ? hazard.detail()
        : hazard.detail() + " as little as " + Text.duration(gap) + " later";
  }

  /** As a clause that follows the listener's name. */
  public String describe() {
    return detail() + " (" + hazard.kind().label() + ", at " + place + ")";
  }
}
