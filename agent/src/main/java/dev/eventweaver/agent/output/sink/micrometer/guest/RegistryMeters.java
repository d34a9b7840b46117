package dev.eventweaver.agent.output.sink.micrometer.guest;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.output.sink.metric.Metric;
import dev.eventweaver.agent.output.sink.micrometer.Meters;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleConsumer;

/** Registers each meter at its first value. A scrape reads only what was recorded before it. */
public final class RegistryMeters implements Meters {
  private static final Duration[] BUCKETS =
      Metric.BUCKETS.stream()
          .map(seconds -> Duration.ofNanos(nanos(seconds)))
          .toArray(Duration[]::new);

  private final MeterRegistry registry;
  private final Map<Metric, Map<List<String>, DoubleConsumer>> series = new EnumMap<>(Metric.class);

  private final Queue<Meter> registered = new ConcurrentLinkedQueue<>();
  private volatile boolean removed;

  /** The registry holds it weakly. */
  private static final class Reading {
    volatile double value;
  }

  public RegistryMeters(Object registry) {
    this.registry = (MeterRegistry) registry;
    for (Metric metric : Metric.values()) {
      series.put(metric, new ConcurrentHashMap<>());
    }
  }

  @Override
  public void record(Metric metric, double value, List<String> tags) {
    Map<List<String>, DoubleConsumer> byTags = requireNonNull(series.get(metric));
    DoubleConsumer known = byTags.get(tags);
    if (known == null && !removed) {
      // Under no lock, since a registry calls the application's filters under its own.
      known = register(metric, tagsOf(metric, tags), value);
      byTags.put(tags, known);
    }
    if (known != null) {
      known.accept(value);
    }
  }

  private DoubleConsumer register(Metric metric, List<Tag> tags, double first) {
    String name = metric.fullName();
    Reading reading = new Reading();
    reading.value = first;
    Meter meter =
        switch (metric.kind()) {
          case HISTOGRAM ->
              Timer.builder(name)
                  .description(metric.description())
                  .tags(tags)
                  .serviceLevelObjectives(BUCKETS)
                  .register(registry);
          case COUNTER ->
              Counter.builder(name).description(metric.description()).tags(tags).register(registry);
          case TOTAL ->
              FunctionCounter.builder(name, reading, each -> each.value)
                  .description(metric.description())
                  .tags(tags)
                  .register(registry);
          case GAUGE ->
              Gauge.builder(name, reading, each -> each.value)
                  .description(metric.description())
                  .tags(tags)
                  .baseUnit(metric.unit().equals(Metric.SECONDS) ? "seconds" : null)
                  .register(registry);
        };
    registered.add(meter);
    if (removed) {
      remove();
    }
    if (meter instanceof Timer timer) {
      return seconds -> timer.record(nanos(seconds), TimeUnit.NANOSECONDS);
    }
    return meter instanceof Counter counter ? counter::increment : value -> reading.value = value;
  }

  /** Prometheus wants the same keys on all meters of one name. */
  private static List<Tag> tagsOf(Metric metric, List<String> values) {
    List<Tag> tags = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      tags.add(
          Tag.of(metric.tags().keys().get(i), values.get(i).isEmpty() ? "none" : values.get(i)));
    }
    return tags;
  }

  private static long nanos(double seconds) {
    return Math.round(seconds * 1e9);
  }

  @Override
  public void remove() {
    removed = true;
    for (Meter meter = registered.poll(); meter != null; meter = registered.poll()) {
      registry.remove(meter);
    }
  }
}
