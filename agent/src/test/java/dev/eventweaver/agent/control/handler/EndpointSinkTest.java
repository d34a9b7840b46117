package dev.eventweaver.agent.control.handler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.EndpointCall;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class EndpointSinkTest {
  private final Tracer tracer = new Tracer(new Demand());
  private final EndpointSink sink = new EndpointSink(tracer.endpoints(), false);

  @BeforeEach
  void turnOn() {
    tracer.sinks().add(sink, Selection.APPLICATION);
  }

  private void serve(String route, Consumer<EndpointCall> handler) {
    EndpointCall call =
        new EndpointCall() {
          @Override
          protected String findName() {
            return route;
          }
        };
    tracer.endpoints().enter(call);
    handler.accept(call);
    tracer.endpoints().exit(call);
  }

  private Span publishTo(String listener, Runnable body) {
    Span publication = tracer.publish("Event", false, null);
    Span delivery =
        tracer.deliver(
            publication,
            new ListenerInfo(
                listener, listener, List.of(), 0, null, null, false, null, false, "core", null, ""),
            null);
    body.run();
    tracer.end(delivery, null);
    tracer.end(publication, null);
    return delivery;
  }

  private static Message share(Message row, String listener) {
    return row.messages("listeners").stream()
        .filter(each -> each.text("listener").equals(listener))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void aListenerIsChargedWithoutThoseInsideIt() {
    Span[] spans = new Span[2];
    Object connection = new Object();
    serve(
        "GET /",
        call ->
            spans[0] =
                publishTo(
                    "outer",
                    () ->
                        spans[1] =
                            publishTo(
                                "inner",
                                () -> {
                                  call.borrowed(connection);
                                  call.returned(connection);
                                  call.returned(connection);
                                })));
    Message row = sink.table().messages("endpoints").get(0);
    assertThat(row.number("waited")).isEqualTo(spans[0].durationNanos());
    assertThat(share(row, "inner").number("waited")).isEqualTo(spans[1].durationNanos());
    assertThat(share(row, "inner").number("connection")).isEqualTo(row.number("connection"));
    assertThat(share(row, "outer").number("connection")).isZero();
  }

  @Test
  void routesWithoutEndShareOneRow() {
    for (int i = 0; i < 3_000; i++) {
      serve("GET /" + i, call -> {});
    }
    assertThat(sink.table().messages("endpoints"))
        .hasSize(1_001)
        .filteredOn(row -> row.text("endpoint").equals("(others)"))
        .singleElement()
        .matches(row -> row.number("requests") == 2_000);
  }
}
