package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import java.util.List;

/**
 * Stops listeners that feed each other through queues without end. On one thread the stack would
 * stop them; queues would let them run for ever, or fill the heap if each event causes several.
 */
final class CycleGuard {
  /** About where the same chain would overflow a stack. */
  private static final int MAX_DEPTH = 10_000;

  /** Jobs beyond a queue's bound: at a few hundred bytes each, a small share of the heap. */
  private static final long MAX_OVERFLOW = Runtime.getRuntime().maxMemory() / 4_096;

  private CycleGuard() {}

  /** Whether this delivery would only continue an endless cycle. */
  static boolean isEndless(Span publication, ListenerInfo listener, long overflow) {
    if (publication.depth() == 0) {
      return false;
    }
    if (publication.endless().contains(listener.name())) {
      return true;
    }
    if (publication.depth() < MAX_DEPTH && overflow < MAX_OVERFLOW) {
      return false;
    }
    List<String> cycle = publication.repeatingListeners(2);
    if (!cycle.contains(listener.name())) {
      return false;
    }
    publication.markEndless(cycle);
    String message =
        "Stopped an "
            + describe(publication)
            + ". Give one of these listeners a condition that ends it.";
    if (Log.first(message)) {
      Log.error(message);
    }
    return true;
  }

  static String describe(Span publication) {
    List<String> cycle = publication.endless();
    return "endless cycle of events: " + String.join(" -> ", cycle) + " -> " + cycle.get(0);
  }
}
