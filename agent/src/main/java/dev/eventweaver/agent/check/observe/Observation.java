package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.evidence.ObservedHazard;
import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.support.model.Phase;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One delivery that runs in its publisher, and what is seen in it. It belongs to that thread. */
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
  boolean ran;

  Observation(ListenerEvidence evidence, Call call, @Nullable Observation outer) {
    this.evidence = evidence;
    this.call = call;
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
    return ran;
  }

  /** Any thread may ask. */
  public boolean isOver() {
    return over;
  }

  /** Whether the listener is one that waits for the end of its publisher's transaction. */
  public boolean followsTransaction() {
    Phase phase = evidence.listener().phase();
    return phase != null && phase.isAfterEnd();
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
