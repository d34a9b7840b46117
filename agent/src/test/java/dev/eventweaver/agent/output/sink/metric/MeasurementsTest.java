package dev.eventweaver.agent.output.sink.metric;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Tracer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MeasurementsTest {
  private final Measurements measurements = new Measurements();
  private final Map<List<String>, Double> series = new HashMap<>();

  @Test
  void eventsWithoutEndShareOneSeries() {
    Tracer tracer = new Tracer(new Demand());
    Sink sink =
        span ->
            measurements.record(
                span, (metric, value, tags) -> series.merge(tags, 1.0, Double::sum));
    tracer.sinks().add(sink, Selection.APPLICATION);
    for (int i = 0; i < 3_000; i++) {
      tracer.end(tracer.publish("Generated" + i, false, null), null);
    }
    assertThat(series).hasSize(1_001).containsEntry(List.of("(others)", "ok", ""), 2_000.0);
  }

  @Test
  void listenersWithoutEndShareOneGaugeThatLosesNoRow() {
    Map<List<String>, ListenerBacklog> backlogs = new HashMap<>();
    for (int i = 0; i < 3_000; i++) {
      backlogs.put(List.of("Generated" + i, ""), new ListenerBacklog(0, 0, 0, 0, 1, List.of()));
    }
    measurements.observe(
        backlogs,
        1,
        (metric, value, tags) -> {
          if (metric == Metric.OUTBOX_DEAD) {
            series.put(tags, value);
          }
        });
    assertThat(series).hasSize(1_001).containsEntry(List.of("(others)"), 2_000.0);
  }
}
