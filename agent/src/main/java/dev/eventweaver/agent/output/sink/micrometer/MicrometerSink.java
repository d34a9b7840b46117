package dev.eventweaver.agent.output.sink.micrometer;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.engine.CoreSource;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Source;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.output.sink.metric.Measurements;
import dev.eventweaver.agent.output.sink.metric.Metric;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * {@code metrics=on}. Durations are recorded on the application's threads. Gauges are set by a
 * thread of this sink, so that a scrape waits for nothing. It sees spans only while there is a
 * registry.
 */
public final class MicrometerSink implements Sink, Measurements.Recorder {
  private static final long ROUND_MILLIS = 1_000;

  /** Counting reads the whole outbox table, and a search all beans, so most rounds do neither. */
  private static final int ROUNDS_TO_A_COUNT = 5;

  private final Engine engine;
  private final Supplier<List<Object>> contexts;
  private final Measurements measurements = new Measurements();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Thread observer = Threads.daemon("metrics", this::observeUntilEnded);
  private volatile List<Meters> meters = List.of();

  // Guarded by this. A registry is held only while a context that has it runs.
  private final IdentityHashMap<Object, Meters> byRegistry = new IdentityHashMap<>();
  private boolean everConnected;
  private boolean warned;

  private MicrometerSink(Engine engine, Supplier<List<Object>> contexts) {
    this.engine = engine;
    this.contexts = contexts;
  }

  /** The supplier gives the contexts that are running. The caller goes on with {@link #connect}. */
  public static MicrometerSink start(Engine engine, Supplier<List<Object>> contexts) {
    MicrometerSink sink = new MicrometerSink(engine, contexts);
    sink.observer.start();
    return sink;
  }

  /**
   * Puts the meters into the registries that the contexts have now, and takes them out of any
   * other.
   */
  public synchronized void connect() {
    try {
      Set<Object> registries = Registries.in(ended.getCount() == 0 ? List.of() : contexts.get());
      for (Object known : List.copyOf(byRegistry.keySet())) {
        if (!registries.contains(known)) {
          requireNonNull(byRegistry.remove(known)).remove();
        }
      }
      for (Object registry : registries) {
        if (!byRegistry.containsKey(registry)) {
          byRegistry.put(registry, Registries.connect(registry));
        }
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      Log.fault("connecting to Micrometer", fault);
    }
    boolean wasOn = !meters.isEmpty();
    meters = List.copyOf(byRegistry.values());
    if (wasOn && meters.isEmpty()) {
      engine.tracer().sinks().remove(this);
    } else if (!wasOn && !meters.isEmpty()) {
      engine.tracer().sinks().add(this, Selection.APPLICATION);
      if (warned && !everConnected) {
        Log.info("metrics=on has found a Micrometer registry after all.");
      }
      everConnected = true;
    }
  }

  /** Says it once. */
  public synchronized void warnIfUnconnected() {
    if (!everConnected && !warned) {
      warned = true;
      Log.warn(
          "metrics=on finds no Micrometer registry among the application's beans, so there are no meters. Add Spring Boot's Actuator, or use trace=otel for the same metrics.");
    }
  }

  /** Removes the meters, and ends the thread. */
  public void end() {
    ended.countDown();
    connect();
    Threads.join(observer, 2 * ROUND_MILLIS);
  }

  @Override
  public void close(Span span) {
    measurements.record(span, this);
  }

  @Override
  public void record(Metric metric, double value, List<String> tags) {
    for (Meters each : meters) {
      each.record(metric, value, tags);
    }
  }

  private void observeUntilEnded() {
    List<Backlog> rows = List.of();
    int sinceCount = 0;
    do {
      try {
        boolean due = sinceCount++ % ROUNDS_TO_A_COUNT == 0;
        if (!meters.isEmpty()) {
          rows = due ? ListenerBacklog.rowsOf(engine) : rows;
          measurements.observe(
              ListenerBacklog.byListener(engine, rows), engine.options().count(Key.QUEUE), this);
        } else if (due) {
          lookAgain();
        }
      } catch (RuntimeException | LinkageError fault) {
        Log.fault("setting the gauges of metrics=on", fault);
      }
    } while (pause());
  }

  /**
   * A lazy registry comes after its context has started. In a program without Spring, none comes.
   */
  private void lookAgain() {
    connect();
    List<Source> sources = engine.sources().all();
    if (!sources.isEmpty() && sources.stream().allMatch(CoreSource.class::isInstance)) {
      warnIfUnconnected();
    }
  }

  private boolean pause() {
    try {
      return !ended.await(ROUND_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      // Some applications interrupt every thread.
      return ended.getCount() > 0;
    }
  }
}
