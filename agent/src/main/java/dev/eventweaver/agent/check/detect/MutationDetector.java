package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.MUTATION;
import static dev.eventweaver.agent.check.evidence.Hazard.Kind.REQUEST;
import static dev.eventweaver.agent.check.evidence.Hazard.Kind.TRANSACTION;
import static dev.eventweaver.agent.weave.JoinPoint.Style.AROUND;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.heap.Layout;
import dev.eventweaver.agent.check.heap.Layouts;
import dev.eventweaver.agent.check.heap.ObjectKind;
import dev.eventweaver.agent.check.heap.Snapshot;
import dev.eventweaver.agent.check.observe.HazardDetector;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.Places;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.check.observe.ThreadObservations.Ending;
import dev.eventweaver.agent.dispatch.DeliveryHook.Where;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Singletons;
import dev.eventweaver.agent.weave.Probe;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Looks into what a listener shares with its publisher: the event, and the values of thread locals.
 * It sees who changes them, and what they hold that is of no use on another thread.
 */
final class MutationDetector implements HazardDetector {
  private static final String EVENT = "the event";
  private static final String IN_TRANSACTION = ", while its transaction is open";
  private final ThreadObservations threads;
  private final Layouts layouts;
  private final LibraryAccess access;
  private final Sessions sessions;
  private final Singletons beans;
  private final LateMutations lateMutations;
  private final LazyLoads lazyLoads;
  private final SharedState sharedState;

  /** One thing that is shared, such as "the event". */
  private final class Shared implements Snapshot.Guide {
    final Observation delivery;
    final Object root;
    final String name;
    final Hazard.Kind kind;
    final Snapshot snapshot = new Snapshot(layouts);
    final List<Hazard> held = new ArrayList<>(0);
    boolean holdsConnection;
    boolean knowsBeans;

    Shared(Observation delivery, Object root, String name, Hazard.Kind kind) {
      this.delivery = delivery;
      this.root = root;
      this.name = name;
      this.kind = kind;
    }

    @Override
    public boolean enters(Object object, Layout layout, boolean first)
        throws ReflectiveOperationException {
      ObjectKind objectKind = layout.objectKind();
      if (objectKind == ObjectKind.CONNECTION) {
        holdsConnection = true;
      } else if (objectKind == ObjectKind.REQUEST) {
        if (delivery.isElsewhere()) {
          SharedState.givenRequest(delivery);
        }
        hold(
            REQUEST.because(
                "gets a part of the HTTP request ("
                    + object.getClass().getName()
                    + ") in "
                    + name));
      } else if (objectKind == ObjectKind.LAZY_PROXY) {
        return entersLazy(handlerOf(object), "a lazy proxy of " + Sessions.nameOf(object));
      } else if (objectKind == ObjectKind.LAZY_COLLECTION) {
        return entersLazy(object, "a collection of a managed entity");
      } else if (isUncommitted(object, layout)) {
        hold(
            Hazard.ofEntity(
                "gets the managed entity "
                    + object.getClass().getName()
                    + " in "
                    + name
                    + IN_TRANSACTION));
      } else {
        return object == delivery.event() || !isBean(object);
      }
      return false;
    }

    /** Most events hold only values, so the beans are not looked up before this. */
    private boolean isBean(Object object) throws ReflectiveOperationException {
      if (!knowsBeans) {
        beans.learn(delivery.context());
        knowsBeans = true;
      }
      return beans.contains(object);
    }

    private boolean entersLazy(Object lazy, String what) throws ReflectiveOperationException {
      Object session = access.field(lazy, "session");
      if (!delivery.isElsewhere() && (session == null || !sessions.isOpen(session))) {
        return true;
      }
      if (session != null && isInTransaction(session)) {
        hold(Hazard.ofEntity("gets " + what + " in " + name + IN_TRANSACTION));
        return false;
      }
      lazyLoads.given(delivery, lazy, access.flag(lazy, "initialized"), what + " in " + name);
      return true;
    }

    /**
     * What a commit does to an entity is no change to a listener that waits for it, and is one to a
     * listener that does not.
     */
    private boolean isInTransaction(Object session) throws ReflectiveOperationException {
      return delivery.sharesTransaction()
          && (!delivery.leftTransaction() || delivery.route().waitsForCommit())
          && sessions.isInTransaction(session);
    }

    private void hold(Hazard hazard) {
      if (held.stream().noneMatch(each -> each.detail().equals(hazard.detail()))) {
        held.add(hazard);
      }
    }

    /**
     * An entity whose transaction has ended is data like any other, though its session may be open.
     */
    private boolean isUncommitted(Object object, Layout layout)
        throws ReflectiveOperationException {
      for (Object session : delivery.part(Notes.class, Notes::new).sessions) {
        if (sessions.manages(session, object)) {
          return isInTransaction(session);
        }
      }
      if (layout.isEntity() && !sessions.hasHibernate(delivery.loader())) {
        delivery
            .evidence()
            .doubt(
                name + " holds a JPA entity, and the check can see into no provider but Hibernate");
      }
      return false;
    }
  }

  private static final class Notes {
    final List<Shared> shared = new ArrayList<>(1);
    List<Object> sessions = List.of();
    List<Snapshot.Change> changedBefore = List.of();
    boolean usedConnection;
  }

  MutationDetector(
      ThreadObservations threads,
      Layouts layouts,
      Sessions sessions,
      Singletons beans,
      LateMutations lateMutations,
      LazyLoads lazyLoads) {
    this.lazyLoads = lazyLoads;
    sharedState = new SharedState(threads);
    this.threads = threads;
    this.layouts = layouts;
    this.sessions = sessions;
    this.beans = beans;
    this.lateMutations = lateMutations;
    access = layouts.access();
  }

  private Object handlerOf(Object proxy) throws NoSuchFieldException {
    return requireNonNull(access.field(proxy, "$$_hibernate_interceptor"));
  }

  @Override
  public List<Probe> probes() {
    Classes.find("java.util.EventObject", null);
    List<Probe> probes = new ArrayList<>(sharedState.probes());
    probes.add(
        Probe.in(
            "java.util.EventObject", AROUND, threads.advice(this::askingForSource), "getSource"));
    return probes;
  }

  @Override
  public void handOver(Observation departure) throws ReflectiveOperationException {
    if (!departure.route().stores()) {
      prepare(departure);
      departure.keepsAlive(record(departure, departure.event(), EVENT, MUTATION).snapshot.weight());
    }
  }

  @Override
  public void begin(Observation delivery) throws ReflectiveOperationException {
    if (delivery.where() == Where.OUTBOX) {
      return;
    }
    prepare(delivery);
    share(delivery, delivery.event(), EVENT, MUTATION);
    // After the new snapshot, so that no change falls between the two.
    Observation departure = delivery.departure();
    for (Shared published :
        departure == null ? List.<Shared>of() : departure.part(Notes.class, Notes::new).shared) {
      delivery.part(Notes.class, Notes::new).changedBefore = published.snapshot.changes();
    }
  }

  private void prepare(Observation delivery) throws ReflectiveOperationException {
    delivery.part(Notes.class, Notes::new).sessions =
        delivery.isElsewhere() ? List.of() : sessions.open(delivery.loader());
  }

  private Shared record(Observation delivery, Object root, String name, Hazard.Kind kind)
      throws ReflectiveOperationException {
    Shared shared = new Shared(delivery, root, name, kind);
    shared.snapshot.add(root, name, shared);
    delivery.part(Notes.class, Notes::new).shared.add(shared);
    return shared;
  }

  /** Whether an object came to the listener in its event. */
  static boolean wasGiven(Observation delivery, Object object) {
    return delivery.part(Notes.class, Notes::new).shared.stream()
        .anyMatch(shared -> shared.snapshot.has(object));
  }

  /** Records an object as it is now, to be compared when the listener returns, and afterwards. */
  void share(Observation delivery, Object root, String name, Hazard.Kind kind)
      throws ReflectiveOperationException {
    if (record(delivery, root, name, kind).snapshot.isChangeable()) {
      lateMutations.busyWith(delivery, root);
    }
  }

  /** An event's source counts only for a listener that asks for it. */
  private Ending askingForSource(Observation innermost, Object event, @Nullable Object none) {
    return (source, thrown) -> {
      for (Observation delivery : innermost.chain()) {
        List<Shared> all = delivery.part(Notes.class, Notes::new).shared;
        if (source != null
            && all.stream().anyMatch(shared -> shared.snapshot.has(event))
            && all.stream().noneMatch(shared -> shared.snapshot.has(source))) {
          share(delivery, source, "the event's source", MUTATION);
        }
      }
    };
  }

  static void usedConnection(Observation delivery) {
    delivery.part(Notes.class, Notes::new).usedConnection = true;
  }

  @Override
  public void end(Observation delivery) {
    Notes notes = delivery.part(Notes.class, Notes::new);
    try {
      if (delivery.ran()) {
        SharedState.changedBefore(delivery, notes.changedBefore, EVENT);
        SharedState.end(delivery);
        notes.shared.forEach(shared -> judge(shared, notes.usedConnection));
      }
    } finally {
      lateMutations.doneWith(delivery);
    }
  }

  private void judge(Shared shared, boolean usedConnection) {
    Observation delivery = shared.delivery;
    String listener = delivery.evidence().listener().name();
    shared.held.forEach(hazard -> delivery.saw(hazard, publisher(delivery)));
    if (shared.holdsConnection && usedConnection) {
      delivery.saw(
          TRANSACTION.because("gets its publisher's connection in " + shared.name),
          publisher(delivery));
    }
    List<Snapshot.Change> changes = shared.snapshot.changes();
    if (delivery.isElsewhere()) {
      changes = sharedState.changedMeanwhile(delivery, changes, shared.name);
    } else {
      for (Snapshot.Change change : changes) {
        delivery.saw(
            shared.kind.because("changes " + LateMutations.describe(change, shared.name)),
            listener);
      }
    }
    lateMutations.chargedToListener(changes);
    if (shared.snapshot.gap() != null) {
      delivery.evidence().doubt(shared.name + " " + shared.snapshot.gap());
    } else if (shared.snapshot.isChangeable()) {
      lateMutations.follow(
          new LateMutations.Subject(
              delivery.evidence(),
              shared.root,
              shared.snapshot,
              shared.name,
              shared.kind,
              publisher(delivery),
              delivery.isElsewhere(),
              System.nanoTime()));
    }
  }

  private static String publisher(Observation delivery) {
    if (delivery.isElsewhere() || delivery.followsTransaction()) {
      return requireNonNullElse(
          delivery.call().publication().site(), delivery.evidence().listener().name());
    }
    return delivery
        .evidence()
        .place(
            delivery.event().getClass().getName(),
            () -> Places.publisher(delivery.evidence().listener()));
  }
}
