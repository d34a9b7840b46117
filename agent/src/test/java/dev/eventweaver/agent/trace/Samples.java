package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.List;

/** Listeners and spans for tests. */
public final class Samples {
  private Samples() {}

  public static ListenerInfo listener(String name) {
    return listener(name, "shop.Placed", false);
  }

  public static ListenerInfo listener(String name, String event, boolean framework) {
    String type = name.split("#", 2)[0];
    return new ListenerInfo(
        name, type, List.of(event), 0, null, null, false, null, framework, "core", null, "");
  }

  /** An inline delivery on a clock of the test's. */
  public static Span delivery(long start, long duration, int period) {
    Span span = new Span(ActiveSinks.NONE, "shop.Placed", null, 0);
    span.start = start;
    span.duration = duration;
    span.period = period;
    return span;
  }
}
