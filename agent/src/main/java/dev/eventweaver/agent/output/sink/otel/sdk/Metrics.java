package dev.eventweaver.agent.output.sink.otel.sdk;

import dev.eventweaver.agent.output.sink.otel.Telemetry;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.metrics.ObservableLongCounter;
import io.opentelemetry.api.metrics.ObservableLongGauge;
import io.opentelemetry.api.metrics.ObservableLongMeasurement;
import io.opentelemetry.context.Context;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Durations, failures and queue depths. */
final class Metrics {
  /** In seconds. The SDK's own buckets suit milliseconds, and most listeners take far less. */
  private static final List<Double> BUCKETS =
      List.of(
          1e-5, 1e-4, 5e-4, 0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0);

  private final DoubleHistogram publications;
  private final DoubleHistogram deliveries;
  private final LongCounter failures;
  private final ObservableLongGauge depth;
  private final ObservableLongCounter dropped;

  /** The listeners that ever had a queue, so that an empty one reads 0 and does not vanish. */
  private final Set<String> queued = ConcurrentHashMap.newKeySet();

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
    depth =
        meter
            .gaugeBuilder("eventweaver.queue.depth")
            .setDescription("Deliveries that a rule moved, and that are waiting or running")
            .setUnit("{delivery}")
            .ofLongs()
            .buildWithCallback(gauge -> observe(gauge, sources.depths().get()));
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
    if (listener != null && span.mode() == Span.Mode.QUEUED) {
      queued.add(listener.name());
    }
  }

  private void observe(ObservableLongMeasurement gauge, Map<String, Long> depths) {
    queued.addAll(depths.keySet());
    for (String listener : queued) {
      gauge.record(depths.getOrDefault(listener, 0L), Attributes.of(Labels.LISTENER, listener));
    }
  }

  void close() {
    depth.close();
    dropped.close();
  }
}
