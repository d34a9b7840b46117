package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which spans a sink sees. The publication of a selected delivery is always selected with it.
 *
 * @param sample the share of causal trees to keep, each whole
 * @param filters if any, only what matches one of them, and everything that it causes
 * @param framework whether the framework's own events and listeners are included
 */
public record Selection(double sample, List<Glob> filters, boolean framework) {
  /** All of the application's own events and listeners. */
  public static final Selection APPLICATION = new Selection(1, List.of(), false);

  boolean includes(String event, ListenerInfo listener) {
    return (framework || !listener.framework()) && matches(event, listener);
  }

  boolean matches(String event, @Nullable ListenerInfo listener) {
    for (Glob filter : filters) {
      if (filter.matches(event) || (listener != null && filter.matches(listener))) {
        return true;
      }
    }
    return filters.isEmpty();
  }
}
