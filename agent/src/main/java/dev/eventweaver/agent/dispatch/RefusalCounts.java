package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The publications that a rule should have stored and did not, by listener and reason. */
public final class RefusalCounts {
  /** For one listener. Further reasons are counted together, by their kind. */
  private static final int MAX_REASONS = 16;

  private final Map<List<String>, OfListener> listeners = new ConcurrentHashMap<>();

  /** How often a listener's publications were refused for one reason. */
  public record Count(Refusal.Kind kind, String reason, long count) {}

  private static final class OfListener {
    final Map<String, Count> counts = new LinkedHashMap<>();
    volatile @Nullable String latest;
  }

  /** Returns whether this reason is new for the listener. */
  synchronized boolean add(ListenerInfo listener, Refusal refusal) {
    OfListener own = listeners.computeIfAbsent(key(listener), unused -> new OfListener());
    String reason =
        own.counts.size() < MAX_REASONS || own.counts.containsKey(refusal.getMessage())
            ? refusal.getMessage()
            : "further reasons of the kind " + refusal.kind().label();
    Count before = own.counts.get(reason);
    own.counts.put(
        reason, new Count(refusal.kind(), reason, before == null ? 1 : before.count + 1));
    own.latest = refusal.getMessage();
    return before == null;
  }

  /** The listener's deliveries are stored again. */
  public void clearLatest(ListenerInfo listener) {
    OfListener own = listeners.isEmpty() ? null : listeners.get(key(listener));
    if (own != null) {
      own.latest = null;
    }
  }

  /** Why the listener's latest publication was refused, or null if it was not. */
  public @Nullable String latest(ListenerInfo listener) {
    OfListener own = listeners.get(key(listener));
    return own == null ? null : own.latest;
  }

  public List<Count> of(ListenerInfo listener) {
    return all().getOrDefault(key(listener), List.of());
  }

  /** By each listener's name and signature. */
  public synchronized Map<List<String>, List<Count>> all() {
    Map<List<String>, List<Count>> all = new HashMap<>();
    listeners.forEach((key, own) -> all.put(key, List.copyOf(own.counts.values())));
    return all;
  }

  private static List<String> key(ListenerInfo listener) {
    return List.of(listener.name(), listener.signature());
  }
}
