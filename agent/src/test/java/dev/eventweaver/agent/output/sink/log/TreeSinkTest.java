package dev.eventweaver.agent.output.sink.log;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.output.sink.SpanJson;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.MoveTimes;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class TreeSinkTest {
  private final Tracer tracer = new Tracer(new Demand());

  private static ListenerInfo listener(String name, boolean framework) {
    return new ListenerInfo(
        name, name, List.of(), 0, null, null, false, null, framework, "core", null, "");
  }

  @Test
  void aTreeWaitsForItsTransactionalDeliveryAndLeavesTheFrameworkOut() {
    List<Tree> trees = new ArrayList<>();
    TreeSink sink = TreeSink.start("test", trees::add, sighting -> {}, count -> {});
    tracer.sinks().add(sink, Selection.APPLICATION);
    ListenerInfo audit = listener("Audit", false);
    ListenerInfo picky = listener("Picky", false);

    Span publication = tracer.publish("Placed", false, null);
    List.of(audit, picky, listener("Internal", true)).forEach(it -> tracer.expect(publication, it));
    tracer.skip(publication, picky, "its condition is false");
    tracer.end(publication, null);
    tracer.end(tracer.publish("Next", false, null), null);
    tracer.end(tracer.deliver(publication, audit, Phase.AFTER_COMMIT), null);
    tracer.sinks().remove(sink);

    assertThat(trees).extracting(tree -> tree.span().event()).containsExactly("Placed", "Next");
    assertThat(TreeText.render(trees.get(0)).lines().skip(1))
        .satisfiesExactly(
            line ->
                assertThat(line).startsWith("|- Picky").endsWith("skipped: its condition is false"),
            line -> assertThat(line).startsWith("`- Audit").endsWith("ok (AFTER_COMMIT)"));
    assertThat(new SpanJson(0).encode(trees.get(0).spans().get(1), sink))
        .startsWith("{\"type\":\"delivery\",\"id\":2,\"parent\":1,")
        .endsWith("\"outcome\":\"skipped\",\"reason\":\"its condition is false\"}");
  }

  private record Deferred(Span.Mode mode, long heldNanos, long queuedAt, long blockedNanos)
      implements MoveTimes {}

  @Test
  void aTreeTellsTheModesApartAndAwaitsNothingThatWasStored() {
    List<Tree> trees = new ArrayList<>();
    TreeSink sink = TreeSink.start("test", trees::add, sighting -> {}, count -> {});
    tracer.sinks().add(sink, Selection.APPLICATION);
    ListenerInfo mailer = listener("Mailer", false);
    ListenerInfo ledger = listener("Ledger", false);

    Span publication = tracer.publish("Placed", false, null);
    List.of(mailer, ledger).forEach(it -> tracer.expect(publication, it));
    String origin = tracer.origins().describe(publication);
    tracer.origins().stored(publication, ledger, Span.Mode.DURABLE, 7);
    tracer.end(publication, null);
    MoveTimes move = new Deferred(Span.Mode.DEFERRED, 3_000_000, System.nanoTime(), 0);
    tracer.end(tracer.deliverMoved(publication, mailer, null, move), null);
    tracer.end(
        tracer
            .origins()
            .redeliver("Placed", ledger, new Redelivery(Span.Mode.DURABLE, 7, 2, origin, 5)),
        null);
    tracer.sinks().remove(sink);

    assertThat(trees.stream().flatMap(tree -> TreeText.render(tree).lines()).skip(1))
        .satisfiesExactly(
            line -> assertThat(line).contains("(deferred, held 3.0 ms for the transaction, queued"),
            line -> assertThat(line).startsWith("`- Ledger").endsWith("stored (durable, row 7)"),
            line ->
                assertThat(line)
                    .startsWith("... Ledger")
                    .contains("ok (durable, row 7, attempt 2, queued 5 ns, for Placed from ["));
  }

  @Test
  void behindABlockedConsumerEverySpanIsEitherShownOrCounted() {
    Semaphore gate = new Semaphore(0);
    AtomicLong shown = new AtomicLong();
    AtomicLong dropped = new AtomicLong();
    TreeSink sink =
        TreeSink.start(
            "test",
            tree -> {
              gate.acquireUninterruptibly();
              shown.addAndGet(tree.spans().size());
            },
            sighting -> {},
            dropped::addAndGet);
    tracer.sinks().add(sink, Selection.APPLICATION);
    ListenerInfo audit = listener("Audit", false);

    for (int i = 0; i < 30_000; i++) {
      Span publication = tracer.publish("Placed", false, null);
      for (int delivery = 0; delivery < 2; delivery++) {
        tracer.expect(publication, audit);
        tracer.end(tracer.deliver(publication, audit, null), null);
      }
      tracer.end(publication, null);
    }
    gate.release(90_000);
    tracer.sinks().remove(sink);

    assertThat(dropped.get()).isPositive().isEqualTo(sink.dropped());
    assertThat(dropped.get() % 3).as("whole trees").isZero();
    assertThat(shown.get() + dropped.get()).isEqualTo(90_000);
  }
}
