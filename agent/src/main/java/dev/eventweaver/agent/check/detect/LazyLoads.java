package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;

import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sees a listener load a lazy part of an entity that it was given, through its publisher's session.
 */
final class LazyLoads implements HazardDetector {
  private final ThreadObservations threads;
  private final WeakIdentityMap<Object, ListenerEvidence> loadedBy = new WeakIdentityMap<>();

  /**
   * The collections, and the handlers of proxies, that are not loaded; each with its description.
   */
  private static final class Unloaded {
    final IdentityHashMap<Object, String> parts = new IdentityHashMap<>(4);
  }

  LazyLoads(ThreadObservations threads) {
    this.threads = threads;
  }

  @Override
  public List<Probe> probes() {
    Advice loading = threads.advice(this::loading);
    List<Probe> probes = new ArrayList<>();
    probes.add(
        Probe.in("org.hibernate.proxy.AbstractLazyInitializer", BEFORE, loading, "initialize"));
    for (String since : List.of("internal", "spi")) {
      probes.add(
          Probe.in(
              "org.hibernate.collection." + since + ".AbstractPersistentCollection",
              BEFORE,
              loading,
              "withTemporarySessionIfNeeded",
              "forceInitialization"));
    }
    return probes;
  }

  /** Notes a lazy part of what the listener is given. */
  void given(Observation delivery, Object part, boolean loaded, String description) {
    ListenerEvidence other = loaded ? loadedBy.get(part) : null;
    if (!loaded) {
      delivery.part(Unloaded.class, Unloaded::new).parts.put(part, description);
    } else if (other != null && other != delivery.evidence()) {
      delivery
          .evidence()
          .doubt(
              "it gets " + description + ", which only " + other.listener().name() + " has loaded");
    }
  }

  private @Nullable Ending loading(Observation innermost, Object part, @Nullable Object none) {
    for (Observation each : innermost.chain()) {
      Unloaded unloaded = each.part(Unloaded.class);
      String description = unloaded == null ? null : unloaded.parts.remove(part);
      if (description != null) {
        loadedBy.putIfAbsent(part, each.evidence());
        each.saw(Hazard.ofEntity("loads " + description + " through its publisher's session"));
      }
    }
    return null;
  }
}
