package dev.eventweaver.agent.check;

import dev.eventweaver.agent.check.detect.Detectors;
import dev.eventweaver.agent.check.evidence.CheckEvidence;
import dev.eventweaver.agent.check.evidence.CheckFinding;
import dev.eventweaver.agent.check.observe.DeliveryObserver;
import dev.eventweaver.agent.check.observe.ThreadObservations;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.weave.TemporaryAdvice;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One unbroken stretch of checking, from the weaving of its advice to the removal. */
final class CheckRun {
  private static final long SWEEP_MILLIS = 500;

  private final Engine engine;
  private final CheckEvidence allEvidence;
  private final Detectors detectors;
  private final DeliveryObserver observer;
  private final TemporaryAdvice temporaryAdvice;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Thread sweeper = Threads.daemon("check", this::sweepUntilEnded);
  private final long began;

  CheckRun(Engine engine, CheckEvidence allEvidence) {
    this.engine = engine;
    this.allEvidence = allEvidence;
    ThreadObservations threads = new ThreadObservations();
    detectors =
        new Detectors(
            threads,
            (local, delivery) -> delivery.call().carrier().carries(local),
            engine.dispatcher()::whyUnstorable);
    observer =
        new DeliveryObserver(threads, allEvidence, detectors.all(), engine.tracer().endpoints());
    // The advice comes first, so that no delivery is counted of which a part went unseen.
    temporaryAdvice =
        engine
            .weaver()
            .temporaryAdvice(
                detectors.all().stream().flatMap(detector -> detector.probes().stream()).toList());
    engine.dispatcher().watch(observer);
    began = System.nanoTime();
    sweeper.start();
  }

  private void sweepUntilEnded() {
    while (ended.getCount() > 0) {
      try {
        if (!ended.await(SWEEP_MILLIS, TimeUnit.MILLISECONDS)) {
          detectors.sweep();
          observer.sweep();
        }
      } catch (InterruptedException e) {
        // Some applications interrupt every thread.
      } catch (RuntimeException fault) {
        Log.fault("comparing events", fault);
      }
    }
  }

  DeliveryObserver observer() {
    return observer;
  }

  long elapsed() {
    return System.nanoTime() - began;
  }

  void sweep() {
    detectors.sweep();
  }

  /** The verdicts as they stand. */
  List<CheckFinding> findings() {
    detectors.sweep();
    List<String> blindSpots =
        temporaryAdvice.missed().stream()
            .limit(3)
            .map(name -> "the check could not see into " + name + ", which it may have used")
            .toList();
    return allEvidence.judge(
        engine.listeners(), engine.options().all(Key.CARRY), blindSpots, this::moverOf);
  }

  /** What takes all of a listener's deliveries out of their publishers, if anything does. */
  private @Nullable String moverOf(ListenerInfo listener) {
    String mover = null;
    for (String event : listener.eventClasses()) {
      Rule matched = engine.dispatcher().rules().decide(listener, event);
      Rule rule =
          matched != null
                  && matched.route().obstacle(listener) == null
                  && !(matched.route().stores()
                      && engine.dispatcher().refusals().latest(listener) != null)
              ? matched
              : null;
      if (rule == null ? !listener.async() : rule.route() == Route.SYNC) {
        return null;
      }
      mover = rule == null ? "@Async or an executor" : rule.toString();
    }
    return mover;
  }

  /** Stops watching. The bytecode is left to a detach, or to the end of the JVM. */
  void end() {
    engine.dispatcher().watch(null);
    temporaryAdvice.disarm();
    ended.countDown();
    Threads.join(sweeper, 1_000);
  }

  void restore() {
    temporaryAdvice.remove();
  }
}
