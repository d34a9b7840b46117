package dev.eventweaver.agent.output.report.graph;

import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives each moment in a listener to the endpoint that waited for it, once. Time is handed up a
 * causal tree as its steps end, until it reaches the first publication, which names the endpoint,
 * or a delivery on another thread, for which no endpoint waits.
 */
final class Endpoints {
  /** Stands for the publications that have neither an endpoint nor a call site. */
  private static final String UNKNOWN = "(call site not recorded)";

  private static final int MAX_ENDPOINTS = 20_000;
  private static final int MAX_OPEN = 50_000;
  private static final int RECENT = 1 << 17;

  private final Map<String, Endpoint> byName = new LinkedHashMap<>();

  /** The time within each step whose own record is still to come, or was dropped. */
  private final Map<Long, ListenerTimes> open = new LinkedHashMap<>();

  // The latest steps that ended, by slot. Time that comes after one, as a transactional listener's
  // does, goes to its endpoint, or else on to its parent, or with neither to nobody. These are no
  // objects, as the collector would copy each of millions.
  private final long[] ids = new long[RECENT];
  private final long[] parents = new long[RECENT];
  private final @Nullable Endpoint[] owners = new Endpoint[RECENT];

  /** A context's start or end is no endpoint. */
  void addPublication(Step step, boolean lifecycle) {
    // One whose cause the trace leaves out may have been made on any thread.
    boolean first = step.parent() == 0 && step.root() == step.id();
    Endpoint endpoint = first && !lifecycle ? endpointOf(step.publishing()) : null;
    if (endpoint != null) {
      endpoint.publications.add(step);
    }
    ListenerTimes within = end(step.id(), step.parent(), endpoint);
    ListenerTimes above = within == null ? null : accountOf(step.id());
    if (within != null && above != null) {
      above.addAll(within);
    }
  }

  void addDelivery(Step step, Node listener) {
    boolean inline = step.mode() == Mode.SYNC;
    ListenerTimes within = end(step.id(), inline ? step.parent() : 0, null);
    // Deeper in a tree, a wait to hand over is part of the time of the listener that published.
    long waited =
        inline ? step.onThread() : step.parent() == step.root() ? step.turn().waited() : 0;
    ListenerTimes above =
        waited == 0 || step.outcome() == Entry.Outcome.SKIPPED ? null : accountOf(step.parent());
    if (above != null) {
      double own = (double) waited * (double) step.weight();
      if (inline && within != null) {
        above.addAll(within);
        own -= within.total();
      }
      above.add(listener, own);
    }
  }

  /** Returns the time that lay within the step. */
  private @Nullable ListenerTimes end(long id, long parent, @Nullable Endpoint owner) {
    ids[slot(id)] = id;
    // A cause has the lower id, unless the trace is damaged.
    parents[slot(id)] = parent < id ? parent : 0;
    owners[slot(id)] = owner;
    return open.remove(id);
  }

  /** Where time within a step counts for now, or null if no endpoint waited for it. */
  private @Nullable ListenerTimes accountOf(long step) {
    for (long id = step; id != 0; id = parents[slot(id)]) {
      if (ids[slot(id)] != id) {
        if (open.size() > MAX_OPEN) {
          open.remove(open.keySet().iterator().next());
        }
        return open.computeIfAbsent(id, unused -> new ListenerTimes());
      }
      Endpoint owner = owners[slot(id)];
      if (owner != null) {
        return owner.times;
      }
    }
    return null;
  }

  private Endpoint endpointOf(Entry.Publishing publishing) {
    String name =
        publishing.endpoint() != null
            ? publishing.endpoint()
            : Objects.requireNonNullElse(publishing.site(), UNKNOWN);
    boolean fits = byName.size() < MAX_ENDPOINTS || byName.containsKey(name);
    return byName.computeIfAbsent(fits ? name : "(other endpoints)", Endpoint::new);
  }

  private static int slot(long id) {
    return (int) (id % RECENT);
  }

  /** Those that waited at all, the longest first. None if the trace names none. */
  List<Endpoint> ranked() {
    if (byName.keySet().equals(Set.of(UNKNOWN))) {
      return List.of();
    }
    return byName.values().stream()
        .filter(endpoint -> endpoint.waited() > 0)
        .sorted(Comparator.comparingLong(Endpoint::waited).reversed())
        .toList();
  }
}
