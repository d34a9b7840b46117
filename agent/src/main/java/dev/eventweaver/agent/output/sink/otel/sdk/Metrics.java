package dev.eventweaver.agent.output.sink.otel.sdk;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.output.sink.metric.Measurements;
import dev.eventweaver.agent.output.sink.metric.Metric;
import dev.eventweaver.agent.output.sink.otel.Telemetry;
import dev.eventweaver.agent.trace.Span;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.BatchCallback;
import io.opentelemetry.api.metrics.DoubleGaugeBuilder;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.metrics.ObservableDoubleMeasurement;
import io.opentelemetry.api.metrics.ObservableLongCounter;
import io.opentelemetry.api.metrics.ObservableLongMeasurement;
import io.opentelemetry.api.metrics.ObservableMeasurement;
import io.opentelemetry.context.Context;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Each {@link Metric} as an instrument of OpenTelemetry. */
final class Metrics {
  private final Measurements measurements = new Measurements();
  private final Map<Metric, Instrument> instruments = new EnumMap<>(Metric.class);
  private final List<ObservableMeasurement> observed = new ArrayList<>();
  private final BatchCallback gauges;
  private final ObservableLongCounter dropped;

  private interface Instrument {
    void record(double value, Attributes labels, Context context);
  }

  Metrics(Meter meter, Telemetry.Sources sources) {
    for (Metric metric : Metric.values()) {
      instruments.put(metric, build(meter, metric));
    }
    gauges =
        meter.batchCallback(
            () ->
                measurements.observe(
                    sources.waiting().get(),
                    sources.capacity().getAsInt(),
                    recorder(Context.root())),
            observed.get(0),
            observed.stream().skip(1).toArray(ObservableMeasurement[]::new));
    dropped =
        meter
            .counterBuilder("eventweaver.trace.dropped")
            .setDescription("Publications and deliveries that came too fast to be measured")
            .setUnit("{span}")
            .buildWithCallback(counter -> counter.record(sources.dropped().getAsLong()));
  }

  private Instrument build(Meter meter, Metric metric) {
    String name = metric.fullName();
    return switch (metric.kind()) {
      case HISTOGRAM ->
          meter
                  .histogramBuilder(name)
                  .setDescription(metric.description())
                  .setUnit(metric.unit())
                  .setExplicitBucketBoundariesAdvice(Metric.BUCKETS)
                  .build()
              ::record;
      case COUNTER -> {
        LongCounter counter =
            meter
                .counterBuilder(name)
                .setDescription(metric.description())
                .setUnit(metric.unit())
                .build();
        yield (value, labels, context) -> counter.add((long) value, labels, context);
      }
      case TOTAL ->
          whole(
              meter
                  .counterBuilder(name)
                  .setDescription(metric.description())
                  .setUnit(metric.unit())
                  .buildObserver());
      case GAUGE -> {
        DoubleGaugeBuilder gauge =
            meter.gaugeBuilder(name).setDescription(metric.description()).setUnit(metric.unit());
        yield metric.unit().equals(Metric.SECONDS)
            ? fractional(gauge.buildObserver())
            : whole(gauge.ofLongs().buildObserver());
      }
    };
  }

  private Instrument whole(ObservableLongMeasurement measurement) {
    observed.add(measurement);
    return (value, labels, context) -> measurement.record((long) value, labels);
  }

  private Instrument fractional(ObservableDoubleMeasurement measurement) {
    observed.add(measurement);
    return (value, labels, context) -> measurement.record(value, labels);
  }

  void record(Span span, Context context) {
    measurements.record(span, recorder(context));
  }

  private Measurements.Recorder recorder(Context context) {
    return (metric, value, tags) ->
        requireNonNull(instruments.get(metric))
            .record(value, Labels.of(metric.tags(), tags), context);
  }

  void close() {
    gauges.close();
    dropped.close();
  }
}
