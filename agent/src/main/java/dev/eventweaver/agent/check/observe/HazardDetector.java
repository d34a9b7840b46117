package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.weave.Probe;
import java.util.List;

/** Looks for some kinds of hazard. A fault in one leaves the delivery in doubt. */
public interface HazardDetector {
  /** The advice that it needs while a check runs. */
  List<Probe> probes();

  /** Called on the listener's thread, just before it runs. */
  default void begin(Observation delivery) throws Exception {}

  /** Called on the same thread, once it has run. */
  default void end(Observation delivery) throws Exception {}
}
