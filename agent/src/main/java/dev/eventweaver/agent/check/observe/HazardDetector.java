package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.weave.Probe;
import java.util.List;

/** Looks for some kinds of hazard or fault. If it fails, the delivery is left in doubt. */
public interface HazardDetector {
  /** The advice that it needs while a check runs. */
  List<Probe> probes();

  /**
   * Called on the publisher's thread as a delivery leaves it, to make notes for the listener's
   * side.
   */
  default void handOver(Observation departure) throws Exception {}

  /** Called on the listener's thread, just before it runs. */
  default void begin(Observation delivery) throws Exception {}

  /** Called on the same thread, once it has run. */
  default void end(Observation delivery) throws Exception {}
}
