package dev.eventweaver.tracing;

import static dev.eventweaver.tracing.Operator.attach;
import static dev.eventweaver.tracing.Operator.steps;
import static dev.eventweaver.tracing.Receiver.labels;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.proto.trace.v1.Status;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import store.LoudLogManager;
import store.Store;

class OtelIT {
  private static final String WATCH_LOGGING =
      "-Djava.util.logging.manager=" + LoudLogManager.class.getName();

  private static long count(Metric histogram) {
    return histogram.getHistogram().getDataPointsList().stream()
        .mapToLong(HistogramDataPoint::getCount)
        .sum();
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void aShortProgramSendsItsSpansAndMetricsAtExit(Jdk jdk) throws Exception {
    try (Receiver receiver = Receiver.http()) {
      Result result =
          receiver
              .aim(Jvm.on(jdk).flags(WATCH_LOGGING).agent("trace=otel,async=*Mailer#send"))
              .env("OTEL_RESOURCE_ATTRIBUTES", "team=shop")
              .env("OTEL_PROPAGATORS", "b3")
              .run(Store.class, "order", "charge", "hook")
              .quiet();

      assertThat(result.stdout()).doesNotContain("java.util.logging");
      assertThat(receiver.resource())
          .containsEntry("service.name", "store.Store")
          .containsEntry("team", "shop");
      assertThat(receiver.spans()).hasSize(9);
      Span placed = receiver.span("publish store.Store$Placed");
      assertThat(placed.getParentSpanId()).isEmpty();
      assertThat(Instant.EPOCH.plusNanos(placed.getStartTimeUnixNano()))
          .isBetween(Instant.now().minus(Duration.ofMinutes(5)), Instant.now());
      Span reserve = receiver.span("deliver store.Store$Stock#reserve");
      assertThat(receiver.parentOf(reserve)).isEqualTo(placed);
      assertThat(reserve.getEndTimeUnixNano())
          .isBetween(placed.getStartTimeUnixNano(), placed.getEndTimeUnixNano());
      assertThat(receiver.parentOf(receiver.span("$Low"))).isEqualTo(reserve);
      Span send = receiver.span("#send");
      assertThat(receiver.parentOf(send)).isEqualTo(placed);
      assertThat(labels(send.getAttributesList())).containsEntry("eventweaver.mode", "queued");
      Status status = receiver.span("#charge").getStatus();
      assertThat(status.getCode()).isEqualTo(Status.StatusCode.STATUS_CODE_ERROR);
      assertThat(status.getMessage()).endsWith(Store.NASTY);

      assertThat(count(receiver.metric("eventweaver.publication.duration", any -> true)))
          .isEqualTo(4);
      assertThat(count(receiver.metric("eventweaver.delivery.duration", any -> true))).isEqualTo(5);
      var failures =
          receiver.metric("eventweaver.delivery.failures", any -> true).getSum().getDataPoints(0);
      assertThat(failures.getAsInt()).isEqualTo(1);
      assertThat(labels(failures.getAttributesList()))
          .containsEntry("eventweaver.listener", "store.Store$Bank#charge")
          .containsEntry("error.type", "java.lang.IllegalStateException");
    }
  }

  @Test
  void showsQueueDepthInARunningJvmAndLeavesNoThreadWhenTurnedOff() throws Exception {
    try (Receiver receiver = Receiver.http();
        Child store =
            receiver
                .aim(Jvm.onCurrentJdk().agent("async=*#hold,control=off"))
                .env("OTEL_METRIC_EXPORT_INTERVAL", "100")
                .start(Store.class)) {
      steps(store, "hold*3", "mark");
      attach(store, "trace=otel");
      receiver.metric(
          "eventweaver.queue.depth", it -> it.getGauge().getDataPoints(0).getAsInt() == 3);
      steps(store, "release*3");
      receiver.metric(
          "eventweaver.queue.depth", it -> it.getGauge().getDataPoints(0).getAsInt() == 0);
      steps(store, "tick");
      attach(store, "trace=off");

      assertThat(receiver.spans()).hasSize(2);
      steps(store, "settle");
      Result result = store.finish().succeeded();
      assertThat(result.stdout()).doesNotContain("left ");
      assertThat(result.errors("Failed")).isEmpty();
    }
  }

  @Test
  void speaksGrpcWhenTheSettingsSaySo() throws Exception {
    try (Receiver receiver = Receiver.grpc()) {
      Result result =
          receiver
              .aim(Jvm.onCurrentJdk().flags(WATCH_LOGGING).agent("trace=otel"))
              .env("OTEL_EXPORTER_OTLP_PROTOCOL", "grpc")
              .env("OTEL_METRICS_EXPORTER", "none")
              .env("OTEL_SERVICE_NAME", "till")
              .run(Store.class, "order")
              .quiet();

      assertThat(result.stdout()).doesNotContain("java.util.logging");
      assertThat(receiver.spans()).hasSize(5);
      assertThat(receiver.resource()).containsEntry("service.name", "till");
    }
  }

  @Test
  void aReceiverThatNeverAnswersCostsAFewLinesAndABoundedExit() throws Exception {
    try (ServerSocket deaf = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      // Without a limit of our own, the exit would outlast the test's patience.
      Result result =
          Receiver.aim(Jvm.onCurrentJdk().flags(WATCH_LOGGING), deaf.getLocalPort())
              .agent("trace=otel")
              .env("OTEL_EXPORTER_OTLP_TIMEOUT", "600000")
              .run(Store.class, "tick*20000")
              .succeeded();

      assertThat(result.out()).containsExactly("done tick*20000");
      assertThat(result.errors("were not sent within 5 s")).hasSize(1);
      assertThat(result.err()).hasSizeLessThan(6).allMatch(line -> line.contains("eventweaver"));
    }
  }

  @Test
  void aReceiverThatIsGoneIsReportedOnceForAllItsFailures() throws Exception {
    Receiver gone = Receiver.http();
    gone.close();
    try (Child store =
        gone.aim(Jvm.onCurrentJdk().flags(WATCH_LOGGING).agent("trace=otel"))
            .env("OTEL_JAVA_EXPORTER_OTLP_RETRY_DISABLED", "true")
            .env("OTEL_METRIC_EXPORT_INTERVAL", "20")
            .start(Store.class, "order")) {
      assertThat(store.awaitError("Failed to export")).contains("OTEL_EXPORTER_OTLP_ENDPOINT");
      steps(store, "order*100");

      Result result = store.finish().succeeded();
      assertThat(result.stdout()).doesNotContain("java.util.logging");
      assertThat(result.errors("Failed to export")).hasSize(1);
    }
  }

  @Test
  void aWrongSettingIsNamedAndTheOtherSinksGoOn() throws Exception {
    try (Receiver receiver = Receiver.http()) {
      Result result =
          receiver
              .aim(Jvm.onCurrentJdk().agent("trace=otel,trace=log"))
              .env("OTEL_TRACES_EXPORTER", "pigeon")
              .run(Store.class, "order")
              .succeeded();

      assertThat(result.errors("Cannot start trace=otel"))
          .singleElement()
          .asString()
          .contains("pigeon", "Check the OTEL_* settings");
      assertThat(result.err()).hasSize(1 + 5);
    }
  }
}
