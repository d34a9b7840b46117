package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.weave.JoinPoint.Style.AROUND;

import dev.eventweaver.agent.check.evidence.Fault;
import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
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
  private final LibraryAccess access;
  private final Sessions sessions;
  private final WeakIdentityMap<Object, ListenerEvidence> loadedBy = new WeakIdentityMap<>();

  /**
   * The collections, and the handlers of proxies, that are not loaded; each with its description.
   */
  private static final class Unloaded {
    final IdentityHashMap<Object, String> parts = new IdentityHashMap<>(4);
  }

  LazyLoads(ThreadObservations threads, LibraryAccess access, Sessions sessions) {
    this.threads = threads;
    this.access = access;
    this.sessions = sessions;
  }

  @Override
  public List<Probe> probes() {
    Advice loading = threads.advice(this::loading);
    List<Probe> probes = new ArrayList<>();
    probes.add(
        Probe.in("org.hibernate.proxy.AbstractLazyInitializer", AROUND, loading, "initialize"));
    for (String since : List.of("internal", "spi")) {
      probes.add(
          Probe.in(
              "org.hibernate.collection." + since + ".AbstractPersistentCollection",
              AROUND,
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

  private @Nullable Ending loading(Observation innermost, Object part, @Nullable Object none)
      throws NoSuchFieldException {
    Ending ending = null;
    for (Observation each : innermost.chain()) {
      Unloaded unloaded = each.part(Unloaded.class);
      String description = unloaded == null ? null : unloaded.parts.remove(part);
      if (description != null && each.isElsewhere()) {
        ending = loadingElsewhere(each, part, description);
      } else if (description != null) {
        loadedBy.putIfAbsent(part, each.evidence());
        each.saw(hazard(description));
      }
    }
    return ending;
  }

  /**
   * It is no fault if the listener has attached it to a session of its own, or Hibernate opens one
   * for it.
   */
  private Ending loadingElsewhere(Observation delivery, Object part, String description)
      throws NoSuchFieldException {
    Object session = access.field(part, "session");
    boolean shared =
        session != null
            && sessions.isOpen(session)
            && !sessions.isOfThread(session)
            && !access.flag(part, "initialized");
    String place = delivery.place(description);
    return (result, thrown) -> {
      if (shared || thrown != null) {
        String through = shared ? "another thread's open session" : "a session that had closed";
        delivery
            .faults()
            .report(
                Fault.Kind.SHARED_STATE.of(
                    description, "used " + description + " through " + through, Route.OUTBOX),
                place);
        delivery.saw(hazard(description), place);
      }
    };
  }

  private static Hazard hazard(String description) {
    return Hazard.ofEntity("loads " + description + " through its publisher's session");
  }
}
