package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The most recent listeners to have gone, by name alone, so that {@code why} can tell of them. */
public final class RemovedListeners {
  private static final int MAX_REMEMBERED = 1_000;

  private final Map<ListenerInfo, String> causes = new LinkedHashMap<>();

  public synchronized void add(List<Description> listeners, String cause) {
    for (Description listener : listeners) {
      causes.put(listener.info(), cause);
      if (causes.size() > MAX_REMEMBERED) {
        causes.remove(causes.keySet().iterator().next());
      }
    }
  }

  synchronized Map<ListenerInfo, String> causes() {
    return new LinkedHashMap<>(causes);
  }
}
