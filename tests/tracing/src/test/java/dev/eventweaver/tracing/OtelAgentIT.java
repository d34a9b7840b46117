package dev.eventweaver.tracing;

import static dev.eventweaver.tracing.Receiver.labels;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import io.opentelemetry.proto.trace.v1.Span;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import store.WebStore;

class OtelAgentIT {
  private static final String THEIRS =
      "-javaagent:" + Project.ROOT.resolve("tests/tracing/target/opentelemetry-javaagent.jar");
  private static final String OURS = "trace=otel,async=*Shipping#ship";

  private static Span call(Receiver receiver, String path) throws InterruptedException {
    return receiver.span(
        span -> labels(span.getAttributesList()).getOrDefault("url.full", "").endsWith(path));
  }

  @ParameterizedTest(name = "ours first: {0}")
  @ValueSource(booleans = {true, false})
  void ourSpansJoinTheRequestsTraceAndHoldTheListenersOwnSpans(boolean oursFirst) throws Exception {
    List<Jdk> jdks = Jdk.all();
    Jvm jvm =
        oursFirst
            ? Jvm.on(jdks.get(0)).agent(OURS).flags(THEIRS)
            : Jvm.on(jdks.get(jdks.size() - 1)).flags(THEIRS).agent(OURS);
    try (Receiver receiver = Receiver.http();
        Child store =
            receiver
                .aim(jvm)
                .env("OTEL_LOGS_EXPORTER", "none")
                .env("OTEL_BSP_SCHEDULE_DELAY", "100")
                .start(WebStore.class)) {
      Span bill = receiver.parentOf(call(receiver, "/bill"));
      Span ship = receiver.parentOf(call(receiver, "/ship"));
      assertThat(bill.getName()).isEqualTo("deliver store.WebStore$Billing#bill");
      assertThat(ship.getName()).isEqualTo("deliver store.WebStore$Shipping#ship");
      assertThat(labels(ship.getAttributesList()).get("thread.name"))
          .startsWith("eventweaver-worker");
      Span publication = receiver.parentOf(bill);
      assertThat(receiver.parentOf(ship)).isEqualTo(publication);
      assertThat(publication.getName()).isEqualTo("publish store.WebStore$Ordered");
      assertThat(receiver.parentOf(publication).getName()).isEqualTo("GET /order");
      assertThat(receiver.span("$Done").getParentSpanId()).isEmpty();

      Result result = store.finish().succeeded();
      assertThat(result.errors("eventweaver")).isEmpty();
      assertThat(receiver.spans())
          .filteredOn(span -> span.getName().endsWith("$Ordered"))
          .hasSize(1);
      assertThat(receiver.metric("eventweaver.delivery.duration", any -> true).getUnit())
          .isEqualTo("s");
    }
  }
}
