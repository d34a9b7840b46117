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
  private final Ticker ticker;
  private final List<Runnable> lastWords = new CopyOnWriteArrayList<>();

  volatile Audience audience = Audience.NONE;

  SinkRegistry(Tracer tracer, Demand demand, Ticker ticker) {
    this.tracer = tracer;
    this.demand = demand;
    this.ticker = ticker;
  }

  /** Turns a sink on, from the next causal tree. */
  public void add(Sink sink, Selection selection) {
    if (sink.wantsSites()) {
      CallSites.warmUp();
    }
    Outlet added = new Outlet(sink, selection);
    synchronized (this) {
      Outlet[] outlets = audience.outlets;
      if (outlets.length == Integer.SIZE) {
        throw new IllegalStateException(
            "32 traces and viewers are on already. End one of them first.");
      }
      Outlet[] grown = Arrays.copyOf(outlets, outlets.length + 1);
      grown[outlets.length] = added;
      playTo(new Audience(grown));
    }
    added.begin(new RunningView(tracer, sink, selection));
  }

  /** Turns a sink off and stops it. Does nothing if it is not on. */
  public void remove(Sink sink) {
    if (sink.wantsRecords() && audience.indexOf(sink) >= 0) {
      lastWords.forEach(SinkRegistry::runGuarded);
    }
    Outlet[] before;
    synchronized (this) {
      before = audience.outlets;
      playTo(
          new Audience(
              Arrays.stream(before).filter(outlet -> outlet.sink != sink).toArray(Outlet[]::new)));
    }
    Arrays.stream(before).filter(outlet -> outlet.sink == sink).forEach(Outlet::stop);
    if (audience.keeping == 0) {
      tracer.origins().forget();
    }
  }

  private void playTo(Audience next) {
    ticker.run(next.counting != 0);
    audience = next;
    demand.set(this, next.outlets.length > 0);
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
    return audience.outlets.length > 0;
  }

  /** Tells the sinks which listeners exist. */
  public void announce(List<ListenerInfo> known) {
    for (Outlet outlet : audience.outlets) {
      outlet.announce(known);
    }
  }

  /**
   * Puts a record into each trace file that is on. Not for a hot path: these are never dropped.
   *
   * @param fields strings, numbers, booleans, and collections and maps of them, which change no
   *     more
   */
  public void record(String type, Map<String, ?> fields) {
    for (Outlet outlet : audience.outlets) {
      outlet.record(type, fields);
    }
  }

  /** Has a hook run before each trace file is closed, so that it can {@link #record} once more. */
  public void beforeFileEnds(Runnable hook) {
    lastWords.add(hook);
  }
}
