package dev.eventweaver.agent.source.check;

import dev.eventweaver.agent.dispatch.carry.Carrier;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.check.evidence.CheckFinding;
import dev.eventweaver.agent.source.check.evidence.Ledger;
import dev.eventweaver.agent.source.check.observe.Lookout;
import dev.eventweaver.agent.source.check.observe.Observation;
import dev.eventweaver.agent.source.check.observe.Onlooker;
import dev.eventweaver.agent.source.check.sense.Senses;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.weave.Overlay;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One unbroken stretch of checking, from the weaving of its advice to the removal. */
final class Inquiry {
  private static final long SWEEP_MILLIS = 500;

  private final Engine engine;
  private final Ledger ledger;
  private final Senses senses;
  private final Onlooker onlooker;
  private final Overlay overlay;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Thread sweeper = Threads.daemon("check", this::sweepUntilEnded);
  private final long began;

  Inquiry(Engine engine, Ledger ledger) {
    this.engine = engine;
    this.ledger = ledger;
    Lookout lookout = new Lookout();
    senses = new Senses(lookout, this::isCarried);
    onlooker = new Onlooker(lookout, ledger, senses.all());
    // The advice comes first, so that no delivery is counted of which a part went unseen.
    overlay =
        engine
            .weaver()
            .overlay(senses.all().stream().flatMap(sense -> sense.probes().stream()).toList());
    engine.dispatcher().watch(onlooker);
    began = System.nanoTime();
    sweeper.start();
  }

  /** A carrier would pin the application, and each thread local is asked about only once. */
  private boolean isCarried(ThreadLocal<?> local, Observation delivery) {
    Carrier carrier = new Carrier(engine::options, delivery.loader());
    Object context = delivery.context();
    if (context != null) {
      carrier.include(context);
    }
    return carrier.carries(local);
  }

  private void sweepUntilEnded() {
    while (ended.getCount() > 0) {
      try {
        if (!ended.await(SWEEP_MILLIS, TimeUnit.MILLISECONDS)) {
          senses.sweep();
        }
      } catch (InterruptedException e) {
        // Some applications interrupt every thread.
      } catch (RuntimeException fault) {
        Log.fault("comparing events", fault);
      }
    }
  }

  Onlooker onlooker() {
    return onlooker;
  }

  long elapsed() {
    return System.nanoTime() - began;
  }

  void sweep() {
    senses.sweep();
  }

  /** The verdicts as they stand. */
  List<CheckFinding> findings() {
    senses.sweep();
    List<String> blindSpots =
        overlay.missed().stream()
            .limit(3)
            .map(name -> "the check could not see into " + name + ", which it may have used")
            .toList();
    return ledger.judge(
        engine.listeners(), engine.options().all(Key.CARRY), blindSpots, this::moverOf);
  }

  /** What takes all of a listener's deliveries out of their publishers, if anything does. */
  private @Nullable String moverOf(ListenerInfo listener) {
    String mover = null;
    for (String event : listener.eventClasses()) {
      Rule matched = engine.dispatcher().rules().decide(listener, event);
      Rule rule = matched != null && matched.route().obstacle(listener) == null ? matched : null;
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
    overlay.disarm();
    ended.countDown();
    Threads.join(sweeper, 1_000);
  }

  void restore() {
    overlay.lift();
  }
}
