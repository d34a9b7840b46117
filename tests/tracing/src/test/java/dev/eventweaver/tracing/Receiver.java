package dev.eventweaver.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.eventweaver.testing.Jvm;
import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceResponse;
import io.opentelemetry.proto.collector.trace.v1.TraceServiceGrpc;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.trace.v1.Span;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** An OTLP receiver on loopback, which decodes the protocol's own messages. */
final class Receiver implements AutoCloseable {
  private static final InetSocketAddress LOOPBACK =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  private final List<Span> spans = new ArrayList<>();
  private final Map<String, Metric> metrics = new HashMap<>();
  private Map<String, String> resource = Map.of();
  private int port;
  private Runnable stop;

  private Receiver() {}

  static Receiver http() throws IOException {
    Receiver receiver = new Receiver();
    HttpServer server = HttpServer.create(LOOPBACK, 0);
    server.createContext("/v1/", receiver::handle);
    server.start();
    receiver.port = server.getAddress().getPort();
    receiver.stop = () -> server.stop(0);
    return receiver;
  }

  /** Takes spans only. */
  static Receiver grpc() throws IOException {
    Receiver receiver = new Receiver();
    var service =
        new TraceServiceGrpc.TraceServiceImplBase() {
          @Override
          public void export(
              ExportTraceServiceRequest request, StreamObserver<ExportTraceServiceResponse> reply) {
            receiver.add(request);
            reply.onNext(ExportTraceServiceResponse.getDefaultInstance());
            reply.onCompleted();
          }
        };
    Server server = NettyServerBuilder.forAddress(LOOPBACK).addService(service).build().start();
    receiver.port = server.getPort();
    receiver.stop = server::shutdownNow;
    return receiver;
  }

  /** Points a JVM at a loopback port, and keeps it from asking any cloud where it runs. */
  static Jvm aim(Jvm jvm, int port) {
    for (String cloud : List.of("AWS", "GCP", "AZURE", "CLOUDFOUNDRY")) {
      jvm.env("OTEL_RESOURCE_PROVIDERS_" + cloud + "_ENABLED", "false");
    }
    return jvm.env("OTEL_EXPORTER_OTLP_ENDPOINT", "http://127.0.0.1:" + port);
  }

  Jvm aim(Jvm jvm) {
    return aim(jvm, port);
  }

  static Map<String, String> labels(List<KeyValue> attributes) {
    Map<String, String> labels = new HashMap<>();
    attributes.forEach(each -> labels.put(each.getKey(), each.getValue().getStringValue()));
    return labels;
  }

  private void handle(HttpExchange exchange) throws IOException {
    byte[] body = exchange.getRequestBody().readAllBytes();
    if (exchange.getRequestURI().getPath().equals("/v1/traces")) {
      add(ExportTraceServiceRequest.parseFrom(body));
    } else if (exchange.getRequestURI().getPath().equals("/v1/metrics")) {
      add(ExportMetricsServiceRequest.parseFrom(body));
    }
    exchange.sendResponseHeaders(200, -1);
    exchange.close();
  }

  private synchronized void add(ExportTraceServiceRequest request) {
    for (var batch : request.getResourceSpansList()) {
      resource = labels(batch.getResource().getAttributesList());
      batch.getScopeSpansList().forEach(scope -> spans.addAll(scope.getSpansList()));
    }
    notifyAll();
  }

  private synchronized void add(ExportMetricsServiceRequest request) {
    request.getResourceMetricsList().stream()
        .flatMap(batch -> batch.getScopeMetricsList().stream())
        .flatMap(scope -> scope.getMetricsList().stream())
        .forEach(metric -> metrics.put(metric.getName(), metric));
    notifyAll();
  }

  synchronized Map<String, String> resource() {
    return resource;
  }

  synchronized List<Span> spans() {
    return List.copyOf(spans);
  }

  /** Waits for a span. */
  synchronized Span span(Predicate<Span> wanted) throws InterruptedException {
    await(() -> spans.stream().anyMatch(wanted));
    return spans.stream().filter(wanted).findFirst().orElseThrow();
  }

  Span span(String nameEnding) throws InterruptedException {
    return span(span -> span.getName().endsWith(nameEnding));
  }

  Span parentOf(Span child) throws InterruptedException {
    Span parent = span(span -> span.getSpanId().equals(child.getParentSpanId()));
    assertThat(parent.getTraceId()).isEqualTo(child.getTraceId());
    return parent;
  }

  /** Waits for the latest value of a metric to be as wanted. */
  synchronized Metric metric(String name, Predicate<Metric> wanted) throws InterruptedException {
    await(() -> metrics.containsKey(name) && wanted.test(metrics.get(name)));
    return metrics.get(name);
  }

  private void await(BooleanSupplier arrived) throws InterruptedException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
    while (!arrived.getAsBoolean()) {
      long left = deadline - System.nanoTime();
      assertThat(left)
          .withFailMessage(
              () ->
                  "Only these came: "
                      + spans.stream().map(Span::getName).toList()
                      + metrics.keySet())
          .isPositive();
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
  }

  @Override
  public void close() {
    stop.run();
  }
}
