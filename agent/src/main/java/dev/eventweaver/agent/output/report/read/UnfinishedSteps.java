package dev.eventweaver.agent.output.report.read;

import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The steps that were seen running and have no later record. Each stays as it was last seen. */
final class UnfinishedSteps {
  /** Each has a stack. The youngest are given up, as they are the likeliest to end. */
  private static final int MAX_STEPS = 10_000;

  private final NavigableMap<Long, Step> byId = new TreeMap<>();

  /** Returns whether this is the step's final record. */
  boolean take(Step step) {
    if (step.running() == null) {
      if (!byId.isEmpty()) {
        byId.remove(step.id());
      }
      return true;
    }
    byId.put(step.id(), step);
    if (byId.size() > MAX_STEPS) {
      byId.pollLastEntry();
    }
    return false;
  }

  /** Inner ones first, the order in which they would have ended. */
  Collection<Step> steps() {
    return byId.descendingMap().values();
  }
}
