package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.check.evidence.CheckEvidence;
import dev.eventweaver.agent.check.evidence.Hazard;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.observe.ThreadObservations.ThreadState;
import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.DeliveryHook;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.Endpoints;
import dev.eventweaver.agent.trace.Span;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Opens an observation for each delivery, wherever it runs, and has the detectors look. */
public final class DeliveryObserver implements DeliveryHook {
  /**
   * Each detector works for all enclosing deliveries, so a cycle would cost the square of its
   * depth.
   */
  private static final int MAX_DEPTH = 32;

  private final ThreadObservations threads;
  private final CheckEvidence allEvidence;
  private final List<HazardDetector> detectors;
  private final Endpoints endpoints;
  private final Departures departures = new Departures();
  private final Sites sites = new Sites();
  private final LongAdder examined = new LongAdder();
  private volatile boolean framework;

  public DeliveryObserver(
      ThreadObservations threads,
      CheckEvidence allEvidence,
      List<HazardDetector> detectors,
      Endpoints endpoints) {
    this.endpoints = endpoints;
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

  /** Lets go of the deliveries that have not begun in time. */
  public void sweep() {
    departures.sweep();
  }

  private boolean ignores(Call call) {
    return call.target().info().framework()
        && !framework
        && call.event().getClass().getName().startsWith("org.springframework.");
  }

  @Override
  public void handingOver(Call call, Route route) {
    if (ignores(call) || !departures.accepts(call, route.stores())) {
      return;
    }
    ThreadState state = threads.state();
    Observation departure =
        Observation.departing(allEvidence.of(call.target().info()), call, route);
    ThreadObservations.quietly(state, departure, () -> sites.find(call.publication()));
    ThreadObservations.quietly(state, departure, detectors, HazardDetector::handOver);
    departures.add(departure, route.stores());
    state.overhead += System.nanoTime() - departure.began();
  }

  @Override
  public @Nullable Watch entering(Call call, Where said) {
    if (ignores(call)) {
      return null;
    }
    ListenerInfo listener = call.target().info();
    ListenerEvidence evidence = allEvidence.of(listener);
    ThreadState state = threads.state();
    Observation outer = state.innermost;
    Observation departure =
        said == Where.PUBLISHER ? null : departures.take(call, said == Where.OUTBOX);
    boolean sameThread =
        departure != null && departure.thread == Thread.currentThread() && said != Where.OUTBOX;
    // An executor may run a task in the thread that gives it one.
    Where where = sameThread && said == Where.EXECUTOR ? Where.PUBLISHER : said;
    if (where != Where.PUBLISHER) {
      evidence.ranElsewhere();
      // A publisher may run a moved delivery itself, which is then none of its listener's doing.
      state.innermost = null;
      boolean known = !sameThread && (departure != null || where == Where.OUTBOX);
      return known
          ? new Watched(state, new Observation(evidence, call, where, departure, null), outer)
          : counting(evidence, state, outer);
    }
    // A lifecycle event never moves, and so says nothing about a listener that hears others too.
    if (evidence.isSettled() || (call.isLifecycle() && listener.undeferrable() == null)) {
      return counting(evidence, state, outer);
    }
    if (endpoints.call() == null) {
      ThreadObservations.quietly(state, null, () -> sites.find(call.publication()));
    }
    if (outer != null && outer.chain().size() == MAX_DEPTH) {
      evidence.doubt("it ran inside " + MAX_DEPTH + " other deliveries, too deep to be watched");
      return counting(evidence, state, outer);
    }
    return new Watched(state, new Observation(evidence, call, where, null, outer), outer);
  }

  private static Watch counting(
      ListenerEvidence evidence, ThreadState state, @Nullable Observation outer) {
    return (skipped, failure) -> {
      state.innermost = outer;
      if (skipped == null) {
        evidence.ran();
      }
    };
  }

  @Override
  public void published(Span publication, Object event, @Nullable Throwable toPublisher) {
    // A transactional listener runs later, when this line is no longer on the stack.
    ThreadState state = threads.state();
    ThreadObservations.quietly(state, null, () -> sites.find(publication));
    if (!state.thrown.isEmpty()) {
      Failures.settle(state.thrown, publication, toPublisher);
    }
  }

  private final class Watched implements Watch {
    private final ThreadState state;
    private final Observation delivery;
    private final @Nullable Observation outer;
    private final boolean outermost;
    private final long start;

    Watched(ThreadState state, Observation delivery, @Nullable Observation outer) {
      this.state = state;
      this.delivery = delivery;
      this.outer = outer;
      outermost =
          outer == null
              || outer.chain().stream().noneMatch(each -> each.evidence() == delivery.evidence());
      ThreadObservations.quietly(state, delivery, detectors, HazardDetector::begin);
      if (outermost) {
        delivery.evidence().enter();
      }
      state.innermost = delivery;
      long now = System.nanoTime();
      state.overhead += now - delivery.began();
      start = now - state.overhead;
    }

    @Override
    public void left(@Nullable String skipped, @Nullable Throwable failure) {
      state.innermost = outer;
      long now = System.nanoTime();
      long duration = now - state.overhead - start;
      delivery.skipped = skipped;
      delivery.failure = failure;
      ListenerEvidence evidence = delivery.evidence();
      if (outermost) {
        evidence.leave();
      }
      ThreadObservations.quietly(state, delivery, detectors, HazardDetector::end);
      if (failure != null && !delivery.isElsewhere()) {
        Failures.add(
            state.thrown, new Failures.Thrown(delivery.call().publication(), evidence, failure));
      } else if (failure != null && delivery.isMovedOnlyByRule()) {
        evidence.doubt(
            "it throws "
                + failure.getClass().getName()
                + ", which without the rule would reach its publisher");
      }
      if (delivery.ran() && evidence.listener().phase() == Phase.BEFORE_COMMIT) {
        delivery.saw(
            Hazard.Kind.TRANSACTION.because(
                "runs before the commit, as part of its publisher's transaction"),
            evidence.listener().name());
      }
      delivery.close();
      if (delivery.ran()) {
        count(evidence, duration);
      }
      state.overhead += System.nanoTime() - now;
    }

    private void count(ListenerEvidence evidence, long duration) {
      evidence.ran();
      if (delivery.isElsewhere()) {
        evidence.examinedElsewhere();
      } else {
        String endpoint = endpoints.current();
        evidence.examined(
            duration, endpoint != null ? endpoint : delivery.call().publication().site());
      }
      examined.add(evidence.listener().framework() ? 0 : 1);
    }
  }
}
