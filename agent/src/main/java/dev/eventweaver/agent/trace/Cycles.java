package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Finds listeners that keep causing each other, among the nearest causes of a span. */
public final class Cycles {
  private Cycles() {}

  /** The listeners that come up at least so many times, in order. */
  public static List<String> repeating(Span last, int times) {
    List<String> chain = new ArrayList<>();
    for (Span span = last; span != null; span = span.parent) {
      if (span.listener != null) {
        chain.add(span.listener.name());
      }
    }
    Collections.reverse(chain);
    return chain.stream()
        .distinct()
        .filter(name -> Collections.frequency(chain, name) >= times)
        .toList();
  }

  /** How often this listener has heard this kind of event among the publication's causes. */
  public static int laps(Span publication, ListenerInfo listener) {
    int laps = 0;
    for (Span cause = publication.parent; cause != null; cause = cause.parent) {
      ListenerInfo heard = cause.listener;
      if (heard != null
          && heard.name().equals(listener.name())
          && cause.event.equals(publication.event)) {
        laps++;
      }
    }
    return laps;
  }

  /** The listeners of the span's causal tree that were found to cause each other without end. */
  public static List<String> endless(Span span) {
    List<String> listeners = span.root.endless;
    return listeners == null ? List.of() : listeners;
  }

  public static void markEndless(Span span, List<String> listeners) {
    span.root.endless = List.copyOf(listeners);
  }
}
