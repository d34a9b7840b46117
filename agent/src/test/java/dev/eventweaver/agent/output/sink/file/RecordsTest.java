package dev.eventweaver.agent.output.sink.file;

import static dev.eventweaver.agent.trace.Samples.listener;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordsTest {
  private static final ListenerInfo MAILER = listener("shop.Mailer#send");

  private final Tracer tracer = new Tracer(new Demand());
  private FileSink sink;
  private Path file;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    file = folder.resolve("t.jsonl");
    sink = FileSink.start(file, new FileSink.Limits(1 << 20, 1), Selection.APPLICATION, () -> {});
    tracer.sinks().add(sink, Selection.APPLICATION);
  }

  private List<Message> records(String type) throws IOException {
    tracer.sinks().remove(sink);
    return Files.readAllLines(file).stream()
        .map(Message::parse)
        .filter(record -> record.text("type").equals(type))
        .toList();
  }

  @Test
  void aFeatureHasTheLastWord() throws IOException {
    Map<String, ?> fields = Map.of("hazards", List.of(Map.of("place", "a\"\n"), Map.of("n", 2)));
    tracer.sinks().beforeFileEnds(() -> tracer.sinks().record("check", fields));

    assertThat(records("check"))
        .singleElement()
        .hasToString("{\"type\":\"check\",\"hazards\":[{\"place\":\"a\\\"\\n\"},{\"n\":2}]}");
  }

  @Test
  void aRedeliveryJoinsItsPublicationOrNamesIt() throws IOException {
    Span publication = tracer.publish("shop.Placed", false, null);
    String origin = tracer.origins().describe(publication);
    tracer.origins().stored(publication, MAILER, Span.Mode.DURABLE, 7);
    tracer.end(publication, null);
    for (String each : List.of(origin, "00000000000000ab:1:3", "damaged")) {
      tracer.end(
          tracer
              .origins()
              .redeliver("shop.Placed", MAILER, new Redelivery(Span.Mode.DURABLE, 7, 2, each, 5)),
          null);
    }

    List<Message> deliveries = records("delivery");
    assertThat(records("publish").get(0).messages("stored").get(0).number("row")).isEqualTo(7);
    assertThat(deliveries)
        .allMatch(each -> each.text("mode").equals("durable"))
        .allMatch(each -> each.number("row") == 7 && each.number("attempt") == 2)
        .extracting(each -> each.text("origin", "none"))
        .containsExactly(records("header").get(0).text("run") + ":1", "00000000000000ab:1", "none");
    assertThat(deliveries)
        .extracting(each -> each.has("parent"))
        .containsExactly(true, false, false);
  }

  @Test
  void aDeliveryLeavesItsThreadAndEndsOnAnother() throws IOException {
    Span publication = tracer.publish("shop.Placed", false, null);
    Span answered = tracer.deliver(publication, MAILER, null);
    tracer.leave(answered);
    Span unanswered = tracer.deliver(publication, listener("shop.Bank#charge"), null);
    tracer.leave(unanswered);
    tracer.end(publication, null);
    tracer.end(tracer.publish("shop.Next", false, null), null);
    CompletableFuture.runAsync(() -> tracer.end(answered, new IllegalStateException())).join();

    Message delivery = records("delivery").get(0);
    assertThat(delivery.text("outcome")).isEqualTo("failed");
    assertThat(delivery.text("thread")).isEqualTo(Thread.currentThread().getName());
    assertThat(delivery.number("returned"))
        .isEqualTo(answered.waitedNanos())
        .isLessThan(delivery.number("duration"));
    assertThat(records("publish")).hasSize(2).noneMatch(each -> each.has("parent"));
    assertThat(records("running"))
        .filteredOn(each -> each.flag("last"))
        .singleElement()
        .matches(each -> each.number("id") == unanswered.id() && !each.has("stack"));
  }

  @Test
  void aHiddenListenerIsListedUnlessItTakesEveryEvent() throws IOException {
    Span publication = tracer.publish("shop.Placed", false, null);
    ListenerInfo adapter = listener("lib.Adapter#on", "shop.Placed", true);
    tracer.expect(publication, listener("lib.Relay#on", "java.lang.Object", true));
    tracer.expect(publication, adapter);
    tracer.end(tracer.deliver(publication, adapter, null), null);
    tracer.end(publication, null);

    assertThat(records("delivery")).isEmpty();
    assertThat(records("publish").get(0).messages("hidden"))
        .singleElement()
        .matches(
            each -> each.text("listener").equals(adapter.name()) && each.number("duration") > 0);
  }
}
