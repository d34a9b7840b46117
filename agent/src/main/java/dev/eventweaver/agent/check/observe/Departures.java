package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.trace.Span;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The publisher's side of the deliveries that have left it and not begun. An executor may drop one
 * and tell nobody, so they expire.
 */
final class Departures {
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(60);
  private static final int MAX_WAITING = 2_048;

  /** In fields and elements; some megabytes. */
  private static final long MAX_WEIGHT = 1_000_000;

  private final Map<Key, Observation> waiting = new LinkedHashMap<>();
  private long weight;

  /** A row names no publication, so the listener's latest stands for all. */
  private static final class Key {
    final Object target;
    final @Nullable Span publication;

    Key(Call call, boolean stored) {
      target = stored ? call.target().name() : call.target();
      publication = stored ? null : call.publication();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key that
          && target.equals(that.target)
          && publication == that.publication;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(publication != null ? publication : target);
    }
  }

  /** False if it has left its publisher already, and now only goes on to a further executor. */
  synchronized boolean accepts(Call call, boolean stored) {
    return stored
        || (waiting.size() < MAX_WAITING
            && weight < MAX_WEIGHT
            && !waiting.containsKey(new Key(call, false)));
  }

  synchronized void add(Observation departure, boolean stored) {
    Observation replaced = waiting.put(new Key(departure.call(), stored), departure);
    weight += departure.weight - (replaced == null ? 0 : replaced.weight);
  }

  synchronized @Nullable Observation take(Call call, boolean stored) {
    if (stored) {
      return waiting.get(new Key(call, true));
    }
    Observation departure = waiting.remove(new Key(call, false));
    weight -= departure == null ? 0 : departure.weight;
    return departure;
  }

  synchronized void sweep() {
    long now = System.nanoTime();
    waiting.values().removeIf(departure -> now - departure.began() > PATIENCE);
    weight = waiting.values().stream().mapToLong(departure -> departure.weight).sum();
  }
}
