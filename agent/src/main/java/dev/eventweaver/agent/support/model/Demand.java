package dev.eventweaver.agent.support.model;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Counts the reasons to intercept publications: rules, sinks, queued work. With none the agent is
 * idle, and publications take their own fast path.
 */
public final class Demand {
  private final Set<Object> reasons = new HashSet<>();
  private final List<Switch> switches = new ArrayList<>();
  private volatile boolean on;

  /** Turns interception on and off. It is called under a lock, at times during class loading. */
  public interface Switch {
    void engage(boolean on);
  }

  /** Interception is on by the time that this returns, if the reason holds. */
  public synchronized void set(Object reason, boolean holds) {
    if (holds) {
      reasons.add(reason);
    } else {
      reasons.remove(reason);
    }
    if (on == reasons.isEmpty()) {
      on = !on;
      for (Switch each : switches) {
        each.engage(on);
      }
    }
  }

  /** Adds a switch for as long as the agent lives, and sets it. */
  public synchronized void connect(Switch added) {
    switches.add(added);
    added.engage(on);
  }

  /** Sets a switch once, in step with every other change. */
  public synchronized void apply(Switch once) {
    once.engage(on);
  }

  public boolean isOn() {
    return on;
  }
}
