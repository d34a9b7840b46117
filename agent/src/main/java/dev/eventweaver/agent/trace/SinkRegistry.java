package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Turns sinks on and off, and tells them what is no span. */
public final class SinkRegistry {
  private final Tracer tracer;
  private final Demand demand;
  private final CoarseClock clock;
  private final List<Runnable> endHooks = new CopyOnWriteArrayList<>();

  volatile ActiveSinks activeSinks = ActiveSinks.NONE;

  SinkRegistry(Tracer tracer, Demand demand, CoarseClock clock) {
    this.tracer = tracer;
    this.demand = demand;
    this.clock = clock;
  }

  /** Turns a sink on, from the next causal tree. */
  public void add(Sink sink, Selection selection) {
    if (sink.wantsSites()) {
      CallSites.warmUp();
    }
    GuardedSink added = new GuardedSink(sink, selection);
    synchronized (this) {
      GuardedSink[] guardedSinks = activeSinks.guardedSinks;
      if (guardedSinks.length == Integer.SIZE) {
        throw new IllegalStateException(
            "32 traces and viewers are on already. End one of them first.");
      }
      GuardedSink[] grown = Arrays.copyOf(guardedSinks, guardedSinks.length + 1);
      grown[guardedSinks.length] = added;
      activate(new ActiveSinks(grown));
    }
    added.begin(new RunningView(tracer, sink, selection));
  }

  /** Turns a sink off and stops it. Does nothing if it is not on. */
  public void remove(Sink sink) {
    if (sink.wantsRecords() && activeSinks.indexOf(sink) >= 0) {
      endHooks.forEach(SinkRegistry::runGuarded);
    }
    GuardedSink[] before;
    synchronized (this) {
      before = activeSinks.guardedSinks;
      activate(
          new ActiveSinks(
              Arrays.stream(before)
                  .filter(guarded -> guarded.sink != sink)
                  .toArray(GuardedSink[]::new)));
    }
    Arrays.stream(before).filter(guarded -> guarded.sink == sink).forEach(GuardedSink::stop);
    if (activeSinks.keeping == 0) {
      tracer.origins().forget();
    }
  }

  private void activate(ActiveSinks next) {
    clock.run(next.counting != 0);
    activeSinks = next;
    demand.set(this, next.guardedSinks.length > 0);
  }

  private static void runGuarded(Runnable hook) {
    try {
      hook.run();
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("completing a trace", fault);
    }
  }

  /** Whether any sink is on. */
  public boolean isOn() {
    return activeSinks.guardedSinks.length > 0;
  }

  /** Tells the sinks which listeners exist. */
  public void announce(List<ListenerInfo> known) {
    for (GuardedSink guarded : activeSinks.guardedSinks) {
      guarded.announce(known);
    }
  }

  /**
   * Puts a record into each trace file that is on. Not for a hot path: these are never dropped.
   *
   * @param fields strings, numbers, booleans, and collections and maps of them, which change no
   *     more
   */
  public void record(String type, Map<String, ?> fields) {
    for (GuardedSink guarded : activeSinks.guardedSinks) {
      guarded.record(type, fields);
    }
  }

  /** Has a hook run before each trace file is closed, so that it can {@link #record} once more. */
  public void beforeFileEnds(Runnable hook) {
    endHooks.add(hook);
  }
}
