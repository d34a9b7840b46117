package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;

import dev.eventweaver.agent.check.heap.Snapshot;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sees a listener of an {@code AFTER_} phase write to the Hibernate session of the transaction that
 * has ended, which nobody will flush.
 */
final class FinishedSessions {
  private final ThreadObservations threads;
  private final Sessions sessions;
  private final LostWrites lostWrites;

  private record Saved(Object session, String what, String place) {}

  private static final class Notes {
    final IdentityHashMap<Object, Snapshot> entities = new IdentityHashMap<>(2);
    final List<Saved> saved = new ArrayList<>(1);
  }

  FinishedSessions(ThreadObservations threads, Sessions sessions, LostWrites lostWrites) {
    this.threads = threads;
    this.sessions = sessions;
    this.lostWrites = lostWrites;
  }

  List<Probe> probes() {
    Advice closing =
        threads.everywhere(
            (delivery, session, none) -> {
              lostWrites.discarded(session);
              return null;
            });
    Advice committing =
        threads.everywhere(
            (delivery, session, none) -> {
              lostWrites.committed(session, "a later transaction flushes that session");
              for (Observation each :
                  delivery == null ? List.<Observation>of() : delivery.chain()) {
                Notes notes = each.part(Notes.class, Notes::new);
                notes.entities.remove(session);
                notes.saved.removeIf(saved -> saved.session == session);
              }
              return null;
            });
    return List.of(
        Probe.in(HibernateDetector.SESSION, BEFORE, closing, "close"),
        Probe.in(HibernateDetector.SESSION, BEFORE, committing, "beforeTransactionCompletion"));
  }

  void watch(Observation delivery, Object session, Snapshot entities) {
    delivery.part(Notes.class, Notes::new).entities.put(session, entities);
  }

  @Nullable Snapshot entitiesOf(Observation delivery, Object session) {
    return delivery.part(Notes.class, Notes::new).entities.get(session);
  }

  /** It is the fault of the innermost listener alone. */
  void saving(Observation innermost, Object session, String entity)
      throws ReflectiveOperationException {
    if (entitiesOf(innermost, session) != null && !sessions.isInTransaction(session)) {
      List<Saved> saved = innermost.part(Notes.class, Notes::new).saved;
      String what = "save or remove " + entity;
      if (saved.stream().noneMatch(each -> each.what.equals(what))) {
        saved.add(new Saved(session, what, innermost.place(what)));
      }
    }
  }

  void end(Observation delivery) throws ReflectiveOperationException {
    Notes notes = delivery.part(Notes.class);
    if (notes == null || !delivery.followsTransaction()) {
      return;
    }
    boolean declared = TransactionDetector.declaredWriting(delivery);
    notes.saved.forEach(
        saved ->
            lostWrites.add(delivery, List.of(saved.session), saved.what, saved.place, declared));
    // If it has committed a write of its own, that may have been this very change.
    if (!notes.saved.isEmpty() || JdbcDetector.hasWritten(delivery)) {
      return;
    }
    if (Stream.iterate(delivery.failure(), Objects::nonNull, Throwable::getCause)
        .limit(8)
        .anyMatch(
            cause ->
                cause.getClass().getName().endsWith(".persistence.TransactionRequiredException"))) {
      delivery
          .faults()
          .report(LostWrites.fault("an update or a flush, which failed", declared), null);
    }
    for (Map.Entry<Object, Snapshot> each : notes.entities.entrySet()) {
      List<Snapshot.Change> changes = each.getValue().changes();
      Set<String> mapped = changes.isEmpty() ? Set.of() : sessions.mappedProperties(each.getKey());
      for (Snapshot.Change change : changes) {
        if (mapped.contains(change.field().replaceFirst(".*#", ""))) {
          lostWrites.add(
              delivery,
              List.of(each.getKey()),
              "change " + change.field(),
              "",
              declared && !MutationDetector.wasGiven(delivery, change.object()));
        }
      }
    }
  }
}
