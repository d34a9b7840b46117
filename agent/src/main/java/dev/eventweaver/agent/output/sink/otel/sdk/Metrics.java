package dev.eventweaver.agent.output.sink.otel.sdk;

import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.output.sink.otel.Telemetry;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.BatchCallback;
import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.metrics.ObservableDoubleMeasurement;
import io.opentelemetry.api.metrics.ObservableLongCounter;
import io.opentelemetry.api.metrics.ObservableLongMeasurement;
import io.opentelemetry.context.Context;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Durations, failures, and what waits in the queues and the outbox. */
final class Metrics {
  /** In seconds. The SDK's own buckets suit milliseconds, and most listeners take far less. */
  private static final List<Double> BUCKETS =
      List.of(
          1e-5, 1e-4, 5e-4, 0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0);

  private final DoubleHistogram publications;
  private final DoubleHistogram deliveries;
  private final LongCounter failures;
  private final DoubleHistogram held;
  private final DoubleHistogram queued;
  private final BatchCallback gauges;
  private final ObservableLongCounter dropped;

  /** The listeners that a rule ever moved, so that an empty queue reads 0 and does not vanish. */
  private final Set<String> moved = ConcurrentHashMap.newKeySet();

  /** The same for the outbox. */
  private final Set<String> durable = ConcurrentHashMap.newKeySet();

  Metrics(Meter meter, Telemetry.Sources sources) {
    publications =
        durations(meter, "eventweaver.publication.duration", "How long publishers waited");
    deliveries = durations(meter, "eventweaver.delivery.duration", "How long listeners ran");
    failures =
        meter
            .counterBuilder("eventweaver.delivery.failures")
            .setDescription("Deliveries whose listener threw")
            .setUnit("{delivery}")
            .build();
    held = durations(meter, "eventweaver.delivery.held", "How long deliveries waited for a commit");
    queued =
        durations(meter, "eventweaver.delivery.queued", "How long deliveries waited for a worker");
    gauges = observe(meter, sources.waiting());
    dropped =
        meter
            .counterBuilder("eventweaver.trace.dropped")
            .setDescription("Publications and deliveries that came too fast to be measured")
            .setUnit("{span}")
            .buildWithCallback(counter -> counter.record(sources.dropped().getAsLong()));
  }

  private static DoubleHistogram durations(Meter meter, String name, String description) {
    return meter
        .histogramBuilder(name)
        .setDescription(description)
        .setUnit("s")
        .setExplicitBucketBoundariesAdvice(BUCKETS)
        .build();
  }

  void record(Span span, Context context) {
    Attributes labels = Labels.ofMetric(span);
    ListenerInfo listener = span.listener();
    (listener == null ? publications : deliveries)
        .record(Labels.seconds(span.durationNanos()), labels, context);
    if (listener != null && span.outcome() == Span.Outcome.FAILED) {
      failures.add(1, labels, context);
    }
    if (listener != null && span.mode().isByRule()) {
      (span.mode().isStored() ? durable : moved).add(listener.name());
      queued.record(Labels.seconds(span.queuedNanos()), labels, context);
    }
    if (span.mode() == Span.Mode.DEFERRED) {
      held.record(Labels.seconds(span.heldNanos()), labels, context);
    }
  }

  private BatchCallback observe(Meter meter, Supplier<Map<List<String>, ListenerBacklog>> source) {
    ObservableLongMeasurement depth =
        count(
            meter, "queue.depth", "Deliveries that a rule moved, waiting for a worker or running");
    ObservableLongMeasurement uncommitted =
        count(meter, "queue.held", "Deliveries that a rule moved, waiting for a commit");
    ObservableLongMeasurement backlog =
        count(meter, "outbox.backlog", "Rows of the outbox that are yet to be delivered");
    ObservableLongMeasurement dead = count(meter, "outbox.dead", "Dead letters in the outbox");
    ObservableDoubleMeasurement age =
        meter
            .gaugeBuilder("eventweaver.outbox.age")
            .setDescription("The age of the oldest row that is yet to be delivered")
            .setUnit("s")
            .buildObserver();
    Runnable read =
        () -> {
          Map<String, ListenerBacklog> all = new HashMap<>();
          source
              .get()
              .forEach((listener, some) -> all.merge(listener.get(0), some, ListenerBacklog::plus));
          all.forEach(this::remember);
          for (String listener : moved) {
            ListenerBacklog waiting = all.getOrDefault(listener, ListenerBacklog.NONE);
            Attributes labels = Attributes.of(Labels.LISTENER, listener);
            depth.record(waiting.queue(), labels);
            uncommitted.record(waiting.held(), labels);
          }
          for (String listener : durable) {
            ListenerBacklog waiting = all.getOrDefault(listener, ListenerBacklog.NONE);
            Attributes labels = Attributes.of(Labels.LISTENER, listener);
            backlog.record(waiting.backlog(), labels);
            dead.record(waiting.dead(), labels);
            age.record(Labels.seconds(waiting.oldestNanos()), labels);
          }
        };
    return meter.batchCallback(read, depth, uncommitted, backlog, dead, age);
  }

  private void remember(String listener, ListenerBacklog waiting) {
    if (waiting.queue() + waiting.held() > 0) {
      moved.add(listener);
    }
    if (waiting.hasRows()) {
      durable.add(listener);
    }
  }

  private static ObservableLongMeasurement count(Meter meter, String name, String description) {
    return meter
        .gaugeBuilder("eventweaver." + name)
        .setDescription(description)
        .setUnit("{delivery}")
        .ofLongs()
        .buildObserver();
  }

  void close() {
    gauges.close();
    dropped.close();
  }
}
