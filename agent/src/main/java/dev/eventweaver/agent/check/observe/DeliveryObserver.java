package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.check.evidence.CheckEvidence;
import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.observe.ThreadObservations.ThreadState;
import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.DeliveryHook;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.Span;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Opens an observation for each delivery that runs in its publisher, and has the detectors look.
 */
public final class DeliveryObserver implements DeliveryHook {
  /**
   * Each detector works for all enclosing deliveries, so a cycle would cost the square of its
   * depth.
   */
  private static final int MAX_DEPTH = 32;

  private final ThreadObservations threads;
  private final CheckEvidence allEvidence;
  private final List<HazardDetector> detectors;
  private final LongAdder examined = new LongAdder();
  private volatile boolean framework;

  public DeliveryObserver(
      ThreadObservations threads, CheckEvidence allEvidence, List<HazardDetector> detectors) {
    this.threads = threads;
    this.allEvidence = allEvidence;
    this.detectors = detectors;
  }

  /** From now on, also looks at what the framework's listeners do with the framework's events. */
  public void includeFramework() {
    framework = true;
  }

  /** The number of deliveries to the application's listeners so far. */
  public long examined() {
    return examined.sum();
  }

  @Override
  public @Nullable Watch entering(Call call, Span delivery, boolean onPublisher) {
    ListenerInfo listener = call.target().info();
    if (listener.framework()
        && !framework
        && call.event().getClass().getName().startsWith("org.springframework.")) {
      return null;
    }
    ListenerEvidence evidence = allEvidence.of(listener);
    ThreadState state = threads.state();
    Observation outer = state.innermost;
    if (!onPublisher) {
      evidence.ranElsewhere();
      // A publisher may run a moved delivery itself, which is then none of its listener's doing.
      state.innermost = null;
      return outer == null ? null : (ran, failure) -> state.innermost = outer;
    }
    // A lifecycle event never moves, and so says nothing about a listener that hears others too.
    if (evidence.isSettled() || (call.isLifecycle() && listener.undeferrable() == null)) {
      return null;
    }
    if (outer != null && outer.chain().size() == MAX_DEPTH) {
      evidence.doubt("it ran inside " + MAX_DEPTH + " other deliveries, too deep to be watched");
      return null;
    }
    return new Watched(state, call, new Observation(evidence, call, outer));
  }

  @Override
  public void published(Span publication, Object event, @Nullable Throwable toPublisher) {
    ThreadState state = threads.existingState();
    if (state != null && !state.thrown.isEmpty()) {
      Failures.settle(state.thrown, publication, toPublisher);
    }
  }

  private final class Watched implements Watch {
    private final ThreadState state;
    private final Span publication;
    private final Observation delivery;
    private final @Nullable Observation outer;
    private final boolean outermost;
    private final long start;

    Watched(ThreadState state, Call call, Observation delivery) {
      this.state = state;
      this.delivery = delivery;
      publication = call.publication();
      outer = state.innermost;
      outermost =
          outer == null
              || outer.chain().stream().noneMatch(each -> each.evidence() == delivery.evidence());
      for (HazardDetector detector : detectors) {
        ThreadObservations.quietly(state, delivery, () -> detector.begin(delivery));
      }
      if (outermost) {
        delivery.evidence().enter();
      }
      state.innermost = delivery;
      long now = System.nanoTime();
      state.overhead += now - delivery.began();
      start = now - state.overhead;
    }

    @Override
    public void left(boolean ran, @Nullable Throwable failure) {
      state.innermost = outer;
      long now = System.nanoTime();
      long duration = now - state.overhead - start;
      delivery.ran = ran;
      ListenerEvidence evidence = delivery.evidence();
      if (outermost) {
        evidence.leave();
      }
      for (HazardDetector detector : detectors) {
        ThreadObservations.quietly(state, delivery, () -> detector.end(delivery));
      }
      if (failure != null) {
        Failures.add(state.thrown, new Failures.Thrown(publication, evidence, failure));
      }
      if (ran && evidence.listener().phase() == Phase.BEFORE_COMMIT) {
        delivery.saw(
            Hazard.Kind.TRANSACTION.because(
                "runs before the commit, as part of its publisher's transaction"),
            evidence.listener().name());
      }
      delivery.close();
      if (ran) {
        evidence.examined(duration);
        examined.add(evidence.listener().framework() ? 0 : 1);
      }
      state.overhead += System.nanoTime() - now;
    }
  }
}
