package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.TRANSACTION;
import static dev.eventweaver.agent.weave.JoinPoint.Style.AROUND;
import static dev.eventweaver.agent.weave.JoinPoint.Style.BEFORE;
import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.check.heap.Layout;
import dev.eventweaver.agent.check.heap.Layouts;
import dev.eventweaver.agent.check.heap.ObjectKind;
import dev.eventweaver.agent.check.heap.Snapshot;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Singletons;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Probe;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sees what a listener changes through Hibernate, which may reach JDBC only at the commit. Asking
 * Hibernate what is dirty would cascade and run callbacks, so the managed entities are compared
 * here.
 *
 * <p>The reverse happens too: a listener's query flushes what its publisher changed. So a flush of
 * the publisher's session is nobody's write, and the comparison is made before it and begun anew.
 */
final class HibernateDetector implements HazardDetector {
  static final String SESSION = "org.hibernate.internal.SessionImpl";
  static final String HOLDER = "org.springframework.orm.jpa.EntityManagerHolder";

  private static final String EVENTS = "org.hibernate.event.internal.";
  private static final String WRITES = "writes in its publisher's transaction: ";

  private final ThreadObservations threads;
  private final Layouts layouts;
  private final LibraryAccess access;
  private final Sessions sessions;
  private final Singletons beans;
  private final FinishedSessions finished;

  /** A session that the delivery met, with its entities if it is in the publisher's transaction. */
  private static final class SeenSession {
    final Object session;
    @Nullable Snapshot entities;

    /** Its entities that were locked already, and its settings, when it was first met. */
    Set<Object> locked = Set.of();

    String settings = "";

    SeenSession(Object session) {
      this.session = session;
    }
  }

  private static final class Notes {
    final List<SeenSession> seen = new ArrayList<>(1);
    int flushing;
    boolean wrote;
  }

  HibernateDetector(
      ThreadObservations threads,
      Layouts layouts,
      Sessions sessions,
      Singletons beans,
      LostWrites lostWrites) {
    finished = new FinishedSessions(threads, sessions, lostWrites);
    this.threads = threads;
    this.layouts = layouts;
    this.sessions = sessions;
    this.beans = beans;
    access = layouts.access();
  }

  @Override
  public List<Probe> probes() {
    Advice use =
        threads.advice(
            this::using,
            (session, none) -> {
              sessions.used(session);
              return null;
            });
    List<Probe> own =
        List.of(
            Probe.in(
                "org.hibernate.internal.AbstractSharedSessionContract", BEFORE, use, "checkOpen"),
            Probe.in(
                SESSION,
                BEFORE,
                threads.advice(this::writing),
                "persist",
                "merge",
                "remove",
                "save",
                "saveOrUpdate",
                "update",
                "delete",
                "replicate",
                "lock"),
            Probe.in(
                SESSION,
                BEFORE,
                threads.advice(this::discarding),
                "clear",
                "detach",
                "evict",
                "refresh",
                "setReadOnly"),
            Probe.in(
                "org.hibernate.engine.transaction.internal.TransactionImpl",
                BEFORE,
                threads.advice(this::dooming),
                "setRollbackOnly",
                "markRollbackOnly"),
            Probe.in(
                SESSION,
                AROUND,
                threads.advice(this::flushing),
                "flush",
                "autoFlushIfRequired",
                "autoPreFlush",
                "autoPreFlushIfRequired"),
            Probe.in(
                EVENTS + "DefaultPostLoadEventListener",
                AROUND,
                loading("getEntity"),
                "onPostLoad"),
            Probe.in(
                EVENTS + "DefaultInitializeCollectionEventListener",
                AROUND,
                loading("getCollection"),
                "onInitializeCollection"));
    return Stream.concat(own.stream(), finished.probes().stream()).toList();
  }

  static boolean isFlushingForPublisher(Observation delivery) {
    Notes notes = delivery.part(Notes.class);
    return notes != null && notes.flushing > 0;
  }

  @Override
  public void begin(Observation delivery) throws ReflectiveOperationException {
    for (Object session : delivery.isElsewhere() ? List.of() : sessions.open(delivery.loader())) {
      see(delivery, session).settings = sessions.settingsOf(session);
      if (delivery.followsTransaction() && !sessions.isInTransaction(session)) {
        finished.watch(delivery, session, snapshotOf(delivery, session));
      }
    }
  }

  private @Nullable Ending using(Observation delivery, Object session, @Nullable Object none)
      throws ReflectiveOperationException {
    if (sessions.used(session)) {
      for (Observation each : delivery.chain()) {
        SeenSession seen = see(each, session);
        if (seen.settings.endsWith("]") && !seen.settings.endsWith("[]")) {
          each.evidence()
              .doubt("it uses a Hibernate session in which its publisher has enabled a filter");
        }
      }
    }
    return null;
  }

  /** A transaction of the listener's own has not begun when its session is first used. */
  private SeenSession see(Observation delivery, Object session)
      throws ReflectiveOperationException {
    List<SeenSession> known = delivery.part(Notes.class, Notes::new).seen;
    for (SeenSession seen : known) {
      if (seen.session == session) {
        return seen;
      }
    }
    SeenSession seen = new SeenSession(session);
    known.removeIf(other -> other.entities == null && !sessions.isOpen(other.session));
    known.add(seen);
    if (delivery.sharesTransaction() && sessions.isInTransaction(session)) {
      seen.entities = snapshotOf(delivery, session);
      seen.locked = sessions.locked(session);
    }
    return seen;
  }

  private Snapshot snapshotOf(Observation delivery, Object session)
      throws ReflectiveOperationException {
    beans.learn(delivery.context());
    Snapshot entities = new Snapshot(layouts);
    sessions.forEachEntity(
        session,
        entity -> {
          record(entities, session, entity);
          return entities.gap() == null;
        });
    return entities;
  }

  /** Each entity is recorded on its own, since one that it refers to may be only half loaded. */
  private void record(Snapshot entities, Object session, Object loaded)
      throws ReflectiveOperationException {
    entities.add(
        loaded,
        "a collection of an entity",
        (Object object, Layout layout, boolean root) ->
            root
                || (layout.objectKind() != ObjectKind.LAZY_PROXY
                    && layout.objectKind() != ObjectKind.CONNECTION
                    && !layout.isEntity()
                    && !beans.contains(object)
                    && !sessions.manages(session, object)));
  }

  private Advice loading(String getter) {
    return threads.advice(
        (delivery, listener, event) ->
            (result, thrown) -> {
              Object session = requireNonNull(access.call(requireNonNull(event), "getSession"));
              Object loaded = access.call(event, getter);
              if (loaded != null && access.is(session, SESSION)) {
                for (Observation each : delivery.chain()) {
                  Snapshot entities =
                      each.followsTransaction()
                          ? finished.entitiesOf(each, session)
                          : see(each, session).entities;
                  if (entities != null) {
                    record(entities, session, loaded);
                  }
                }
              }
            });
  }

  private @Nullable Ending writing(Observation delivery, Object session, @Nullable Object entity)
      throws ReflectiveOperationException {
    // Some overloads take the entity's name first.
    String name =
        entity instanceof String given ? given : entity == null ? "null" : Sessions.nameOf(entity);
    finished.saving(delivery, session, name);
    for (Observation each : delivery.chain()) {
      if (!isFlushingForPublisher(each) && see(each, session).entities != null) {
        each.saw(TRANSACTION.because(WRITES + "it saves, removes or locks a " + name));
        each.part(Notes.class, Notes::new).wrote = true;
      }
    }
    return null;
  }

  private @Nullable Ending discarding(Observation delivery, Object session, @Nullable Object entity)
      throws ReflectiveOperationException {
    for (Observation each : delivery.chain()) {
      if (!isFlushingForPublisher(each) && see(each, session).entities != null) {
        each.saw(
            TRANSACTION.because(
                "clears, detaches or refreshes entities in its publisher's persistence context"));
      }
    }
    return null;
  }

  private @Nullable Ending dooming(Observation delivery, Object transaction, @Nullable Object none)
      throws ReflectiveOperationException {
    Object session = requireNonNull(access.field(transaction, "session"));
    for (Observation each : delivery.chain()) {
      if (access.is(session, SESSION) && see(each, session).entities != null) {
        each.saw(TRANSACTION.because("marks its publisher's transaction for rollback"));
      }
    }
    return null;
  }

  private Ending flushing(Observation delivery, Object session, @Nullable Object none)
      throws ReflectiveOperationException {
    List<Observation> publishers = new ArrayList<>(1);
    for (Observation each : delivery.chain()) {
      SeenSession seen = see(each, session);
      if (seen.entities != null && !isFlushingForPublisher(each)) {
        compare(each, seen);
        each.part(Notes.class, Notes::new).flushing++;
        publishers.add(each);
      }
    }
    return (result, thrown) -> {
      for (Observation each : publishers) {
        each.part(Notes.class, Notes::new).flushing--;
        see(each, session).entities = snapshotOf(each, session);
      }
    };
  }

  @Override
  public void end(Observation delivery) throws ReflectiveOperationException {
    finished.end(delivery);
    Notes notes = delivery.part(Notes.class);
    for (SeenSession seen : notes == null ? List.<SeenSession>of() : notes.seen) {
      compare(delivery, seen);
      if (seen.entities != null && sessions.isOpen(seen.session)) {
        compareLocksAndSettings(delivery, seen);
      }
    }
  }

  /** A forced or checked version reaches JDBC only at the commit. */
  private void compareLocksAndSettings(Observation delivery, SeenSession seen)
      throws ReflectiveOperationException {
    String listener = delivery.evidence().listener().name();
    for (Object entity : sessions.locked(seen.session)) {
      if (!seen.locked.contains(entity)) {
        delivery.saw(
            TRANSACTION.because(WRITES + "it locks a " + Sessions.nameOf(entity)), listener);
      }
    }
    if (!seen.settings.isEmpty() && !seen.settings.equals(sessions.settingsOf(seen.session))) {
      delivery.saw(
          TRANSACTION.because(
              "changes the flush mode, read-only setting or filters of its publisher's session"),
          listener);
    }
  }

  private void compare(Observation delivery, SeenSession seen) throws ReflectiveOperationException {
    Snapshot entities = seen.entities;
    if (entities == null) {
      return;
    }
    for (Snapshot.Change change : entities.changes()) {
      delivery.saw(
          TRANSACTION.because(
              WRITES + "it changes " + change.field() + ", which Hibernate manages"),
          delivery.evidence().listener().name());
    }
    if (entities.gap() != null) {
      delivery.evidence().doubt("its publisher's persistence context " + entities.gap());
    } else if (!delivery.part(Notes.class, Notes::new).wrote
        && !sessions.forEachEntity(seen.session, entities::has)) {
      delivery
          .evidence()
          .doubt(
              "an entity came into its publisher's persistence context unseen, so changes to it would be too");
    }
  }
}
