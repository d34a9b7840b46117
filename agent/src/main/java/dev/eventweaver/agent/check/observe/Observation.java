package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.evidence.ObservedHazard;
import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.DeliveryHook.Where;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One delivery on one thread, and what is seen in it. It belongs to that thread. A delivery that
 * leaves its publisher has two: its departure, which is complete before the other thread gets it,
 * and its run.
 */
public final class Observation {
  private static final int MAX_HAZARDS = 64;

  private final ListenerEvidence evidence;
  private final Call call;
  private final List<Observation> chain;
  private final Parts parts = new Parts();
  private final List<ObservedHazard> observedHazards = new ArrayList<>(0);
  private final long began = System.nanoTime();
  private volatile boolean over;
  private boolean testTransaction;
  private final Where where;
  private final @Nullable Observation departure;
  private final boolean followsTransaction;
  private Route route = Route.AS_WRITTEN;
  private boolean leftTransaction;
  private @Nullable DeliveryFaults faults;
  final Thread thread = Thread.currentThread();
  @Nullable String skipped;
  @Nullable Throwable failure;

  /** What a departure keeps alive, as {@link Snapshot#weight}. */
  long weight;

  static Observation departing(ListenerEvidence evidence, Call call, Route route) {
    Observation departure = new Observation(evidence, call, Where.PUBLISHER, null, null);
    departure.route = route;
    departure.leftTransaction = call.isInTransaction();
    return departure;
  }

  Observation(
      ListenerEvidence evidence,
      Call call,
      Where where,
      @Nullable Observation departure,
      @Nullable Observation outer) {
    this.evidence = evidence;
    this.call = call;
    this.where = where;
    this.departure = departure;
    Phase phase = evidence.listener().phase();
    followsTransaction =
        where == Where.PUBLISHER
            && (phase != null ? phase.isAfterEnd() : call.isAfterTransaction());
    chain =
        outer == null
            ? List.of(this)
            : Stream.concat(outer.chain.stream(), Stream.of(this)).toList();
  }

  /**
   * This delivery and those that it is inside. What a listener's own events lead to moves along
   * with it, so each detector reports to them all, and each has its own idea of "outside".
   */
  public List<Observation> chain() {
    return chain;
  }

  public ListenerEvidence evidence() {
    return evidence;
  }

  public Call call() {
    return call;
  }

  public Object event() {
    return call.event();
  }

  public ClassLoader loader() {
    return Objects.requireNonNullElseGet(call.loader(), ClassLoader::getSystemClassLoader);
  }

  /** The Spring context that owns the listener, if one does. */
  public @Nullable Object context() {
    return call.context();
  }

  /** On the scale of {@code System.nanoTime}. */
  public long began() {
    return began;
  }

  /** At the end: whether the listener was called, and not passed over by its condition. */
  public boolean ran() {
    return skipped == null;
  }

  /** At the end: why the listener was not called, if it was not. */
  public @Nullable String skipped() {
    return skipped;
  }

  /** At the end: what the listener threw. */
  public @Nullable Throwable failure() {
    return failure;
  }

  public Where where() {
    return where;
  }

  public boolean isElsewhere() {
    return where != Where.PUBLISHER;
  }

  /** Whether the application, left to itself, would run it inside {@code publishEvent}. */
  public boolean isMovedOnlyByRule() {
    return isElsewhere()
        && where != Where.EXECUTOR
        && !evidence.listener().async()
        && evidence.listener().phase() == null;
  }

  /**
   * The publisher's side of a delivery that runs elsewhere. For a row it is the listener's latest,
   * if there is one.
   */
  public @Nullable Observation departure() {
    return departure;
  }

  /** Of a departure: where it goes. */
  public Route route() {
    return route;
  }

  /** Of a departure: whether its publisher was in a transaction. */
  public boolean leftTransaction() {
    return leftTransaction;
  }

  public void keepsAlive(long more) {
    weight += more;
  }

  public DeliveryFaults faults() {
    if (faults == null) {
      Span publication = (departure == null ? call : departure.call).publication();
      publication.findSite();
      faults = new DeliveryFaults(evidence, publication, loader());
    }
    return faults;
  }

  /** Any thread may ask. */
  public boolean isOver() {
    return over;
  }

  /**
   * Whether it runs on its publisher's thread, in the last callbacks of a transaction that has
   * ended.
   */
  public boolean followsTransaction() {
    return followsTransaction;
  }

  /** Whether a transaction that the thread was in when it began is its publisher's. */
  public boolean sharesTransaction() {
    return where == Where.PUBLISHER && !followsTransaction;
  }

  public boolean isInTestTransaction() {
    return testTransaction;
  }

  /** A detector's own notes on this delivery, if it has made any. */
  public <T> @Nullable T part(Class<T> type) {
    return parts.find(type);
  }

  public <T> T part(Class<T> type, Supplier<T> maker) {
    return parts.get(type, maker);
  }

  /** Its publisher has a transaction only because a test began one. */
  public void markTestTransaction() {
    testTransaction = true;
  }

  /** Where in the listener's code the thread is now, or was when it first did the same thing. */
  public String place(String doing) {
    return evidence.place(doing, () -> Places.here(evidence.listener()));
  }

  /** Reports a hazard that is happening now. */
  public void saw(Hazard hazard) {
    saw(hazard, place(hazard.detail()));
  }

  /** A hazard counts once for each delivery. */
  public void saw(Hazard seen, String place) {
    Hazard hazard = testTransaction ? seen.inTestTransaction() : seen;
    for (ObservedHazard observed : observedHazards) {
      if (observed.hazard().detail().equals(hazard.detail())) {
        return;
      }
    }
    if (observedHazards.size() < MAX_HAZARDS) {
      observedHazards.add(new ObservedHazard(hazard, place, 1));
      evidence.saw(hazard, place);
    }
  }

  void close() {
    over = true;
  }
}
