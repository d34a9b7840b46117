package dev.eventweaver.agent.control.handler;

import static dev.eventweaver.agent.trace.Samples.delivery;
import static dev.eventweaver.agent.trace.Samples.listener;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.output.sink.ListenerBacklog;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.CountingSink;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TopSinkTest {
  private static final ListenerInfo QUICK = listener("shop.Stock#count");
  private static final ListenerInfo OTHER = listener("shop.Audit#note");

  private final Tracer tracer = new Tracer(new Demand());
  private final TopSink top = new TopSink(List.of());
  private final Random random = new Random(16);

  @BeforeEach
  void watch() {
    tracer.sinks().add(top, Selection.APPLICATION);
  }

  @AfterEach
  void stop() {
    tracer.sinks().remove(top);
  }

  private Message row(ListenerInfo listener) {
    return top.table(Map.of(), name -> "").messages("listeners").stream()
        .filter(row -> row.text("listener").equals(listener.name()))
        .findFirst()
        .orElseThrow();
  }

  private void deliver(Span publication, ListenerInfo listener) {
    tracer.expect(publication, listener);
    tracer.end(tracer.deliver(publication, listener, null), null);
  }

  /** The same deliveries, on a simulated clock, as the sample has them and timed in full. */
  private List<Message> sampledAndFull(int calls, long pause, LongSupplier durations) {
    TopRow sampled = new TopRow("sampled", "");
    TopRow full = new TopRow("full", "");
    long now = 0;
    for (int i = 0; i < calls; i++) {
      long nanos = durations.getAsLong();
      int period = sampled.period(delivery(now, 0, 0));
      boolean chosen = random.nextInt(period) == 0;
      boolean known = chosen || nanos >= CountingSink.STALL_NANOS;
      sampled.add(delivery(now, known ? nanos : 0, chosen ? period : 0));
      full.add(delivery(now, nanos, 1));
      now += nanos + pause;
    }
    return List.of(sampled.row(ListenerBacklog.NONE, 0, ""), full.row(ListenerBacklog.NONE, 0, ""));
  }

  @Test
  void estimatesAgreeWithFullTiming() {
    LongSupplier skewed =
        () ->
            random.nextInt(200_000) == 0
                ? 20_000_000 + random.nextInt(1_000_000)
                : (long) (800 * Math.exp(random.nextGaussian()));
    List<Message> rows = sampledAndFull(1_000_000, 500, skewed);
    Message sampled = rows.get(0);
    Message full = rows.get(1);

    assertThat(sampled.flag("estimated")).isTrue();
    assertThat(sampled.number("timed")).isLessThan(50_000);
    assertThat(sampled.number("calls")).isEqualTo(1_000_000);
    assertThat(sampled.number("max")).isEqualTo(full.number("max")).isGreaterThan(20_000_000);
    for (String figure : List.of("p50", "p99", "total", "waited")) {
      assertThat(sampled.number(figure))
          .as(figure)
          .isCloseTo(full.number(figure), withinPercentage(5));
    }
  }

  @Test
  void aSlowOrRareListenerIsAlwaysTimed() {
    Message slow = sampledAndFull(30_000, 0, () -> 50_000).get(0);
    Message rare = sampledAndFull(30_000, 2_000_000, () -> 100).get(0);

    assertThat(List.of(slow, rare))
        .allSatisfy(row -> assertThat(row.number("timed")).isEqualTo(30_000))
        .noneMatch(row -> row.flag("estimated"));
  }

  @Test
  void countsAreExactWhileOnlyASampleIsTimed() {
    RuntimeException failure = new IllegalStateException();
    IntStream.range(0, 400_000)
        .parallel()
        .forEach(
            i -> {
              Span publication = tracer.publish("shop.Placed", false, null);
              Span delivery = tracer.deliver(publication, QUICK, null);
              if (i % 100 == 0) {
                tracer.skip(delivery, "its condition is false");
              } else {
                tracer.end(delivery, i % 100 == 1 ? failure : null);
              }
              deliver(publication, OTHER);
              tracer.end(publication, null);
            });

    assertThat(row(QUICK).flag("estimated")).isTrue();
    assertThat(List.of("calls", "failures", "skipped"))
        .map(row(QUICK)::number)
        .containsExactly(396_000L, 4_000L, 4_000L);
    assertThat(List.of("calls", "failures", "skipped"))
        .map(row(OTHER)::number)
        .containsExactly(400_000L, 0L, 0L);
  }

  @Test
  void eachViewerCountsWhatCameWhileItWasOn() {
    TopSink second = new TopSink(List.of());
    publishTimes(3);
    tracer.sinks().add(second, Selection.APPLICATION);
    publishTimes(20_000);
    tracer.sinks().remove(top);
    publishTimes(5);
    tracer.sinks().remove(second);

    assertThat(row(QUICK).number("calls")).isEqualTo(20_003);
    assertThat(second.table(Map.of(), name -> "").messages("listeners"))
        .extracting(row -> row.number("calls"))
        .containsExactly(20_005L);
  }

  private void publishTimes(int times) {
    for (int i = 0; i < times; i++) {
      Span publication = tracer.publish("shop.Placed", false, null);
      deliver(publication, QUICK);
      tracer.end(publication, null);
    }
  }

  @Test
  void countsAreExactAmongManyThreads() throws InterruptedException {
    List<Thread> threads =
        IntStream.range(0, 20).mapToObj(i -> new Thread(() -> publishTimes(50_000))).toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }

    assertThat(row(QUICK).number("calls")).isEqualTo(1_000_000);
  }

  @Test
  void aListenerWhoseFirstDeliveryHasJustBegunIsNotShownAsAsync() {
    Span publication = tracer.publish("shop.Placed", false, null);
    Span delivery = tracer.deliver(publication, QUICK, null);
    List<Message> rows = top.table(Map.of(), name -> "").messages("listeners");
    tracer.end(delivery, null);
    tracer.end(publication, null);

    assertThat(rows).noneMatch(row -> row.text("mode").equals("async"));
    assertThat(row(QUICK).text("mode")).isEqualTo("sync");
  }

  @Test
  void aStallShowsThoughItWasNotInTheSample() throws InterruptedException {
    Span publication = tracer.publish("shop.Placed", false, null);
    Span delivery = tracer.deliver(publication, QUICK, null);
    while (delivery.period() != 0) {
      tracer.end(delivery, null);
      delivery = tracer.deliver(publication, QUICK, null);
    }
    // The listener's work.
    Thread.sleep(400);
    tracer.end(delivery, null);
    tracer.end(publication, null);

    assertThat(row(QUICK).number("max")).isGreaterThanOrEqualTo(400_000_000);
    assertThat(row(QUICK).number("total")).isGreaterThanOrEqualTo(400_000_000);
  }

  @Test
  void theDeliveriesOfOnePublicationAreCountedWhetherTheyRunOrAreSkipped() {
    Span publication = tracer.publish("shop.Placed", false, null);
    deliver(publication, QUICK);
    for (int i = 0; i < 500_000; i++) {
      deliver(publication, QUICK);
      tracer.skip(tracer.deliver(publication, OTHER, null), "it declined");
    }
    tracer.end(publication, null);

    assertThat(List.of("calls", "skipped")).map(row(QUICK)::number).containsExactly(500_001L, 0L);
    assertThat(List.of("calls", "skipped")).map(row(OTHER)::number).containsExactly(0L, 500_000L);
  }

  @Test
  void seesWhatAListenerPublishesThatBeganBeforeIt() {
    tracer.sinks().remove(top);
    Span ready = tracer.publish("shop.Ready", false, null);
    Span loop = tracer.deliver(ready, OTHER, null);
    tracer.sinks().add(top, Selection.APPLICATION);
    Span publication = tracer.publish("shop.Placed", false, null);
    deliver(publication, QUICK);
    tracer.end(publication, null);
    tracer.end(loop, null);
    tracer.end(ready, null);

    assertThat(row(QUICK).number("calls")).isEqualTo(1);
  }
}
