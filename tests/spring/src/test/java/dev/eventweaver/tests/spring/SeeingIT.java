package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.fields;
import static dev.eventweaver.tests.spring.Output.step;
import static dev.eventweaver.tests.spring.Output.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** One broad application: alone, under an idle agent, and traced. */
@ParameterizedClass
@EnumSource(Boot.class)
class SeeingIT {
  private static Result alone;
  private static Result idle;
  private static Result traced;
  private static Trace trace;
  private static final Map<String, List<String>> WHY = new HashMap<>();

  @Parameter Boot boot;

  @BeforeParameterizedClassInvocation
  static void run(Boot boot, @TempDir Path directory) {
    alone = boot.jvm().start("sample.Sample").finish().succeeded();
    try (Child application = boot.jvm().agent("").start("sample.Sample")) {
      application.await("ready");
      for (String event : List.of("Warmed", "Box", "Shared", "Paid", "Fresh")) {
        WHY.put(event, Output.why(application, "sample.Listeners$" + event));
      }
      idle = application.finish().succeeded();
    }
    Path file = directory.resolve("trace.jsonl");
    traced = boot.jvm().agent("trace=" + file).start("sample.Sample").finish().succeeded();
    trace = Trace.read(file);
  }

  @Test
  void theApplicationBehavesTheSameWithAndWithoutTheAgent() {
    assertThat(steps(alone)).hasSize(18).isEqualTo(steps(idle)).isEqualTo(steps(traced));
    assertThat(idle.err()).isEqualTo(alone.err());
  }

  @Test
  void aProxiedBeanThatInjectsItselfHearsOnceThroughItsProxy() {
    assertThat(step(traced, "small"))
        .containsExactly("main reserve", "main book", "main proxied true");
    assertThat(fields(trace.deliveries("Proxied#on"), "listener", "outcome"))
        .containsExactly("sample.Listeners$Proxied#on | ok", "sample.Listeners$Proxied#on | ok");
  }

  @Test
  void aFalseConditionIsASkip() {
    assertThat(fields(trace.deliveries("#bulk"), "outcome", "reason"))
        .containsExactly("skipped | its condition was false: #event.quantity > 10", "ok");
  }

  @Test
  void aReturnedEventIsCausedByItsListener() {
    Trace.Entry publication = trace.parentOf(trace.deliveries("ledger").get(0));
    assertThat(trace.parentOf(publication).get("listener")).endsWith("Stock#reserve");
    assertThat(trace.publications("Placed").get(0).get("site")).startsWith("sample.Sample#");
  }

  @Test
  void aFailureEndsThePublication() {
    assertThat(step(traced, "failure")).containsExactly("main caught UndeclaredThrowableException");
    assertThat(fields(trace.deliveries("#refuse"), "outcome")).containsExactly("failed");
    assertThat(trace.publications("Refused").get(0).get("outcome")).isEqualTo("failed");
    assertThat(trace.deliveries("#afterRefusal")).isEmpty();
  }

  @Test
  void bootsEarlyEventsAreSeenButTheFrameworksOwnListenersAreNot() {
    assertThat(fields(trace.deliveries("Boot#onApplicationEvent"), "event"))
        .hasSize(6)
        .first()
        .isEqualTo("org.springframework.boot.context.event.ApplicationStartingEvent");
    assertThat(fields(trace.ofType("delivery"), "listener"))
        .noneMatch(name -> name.startsWith("org.springframework"));
    assertThat(trace.publications("AvailabilityChangeEvent")).isEmpty();
  }

  @Test
  void directAndBufferedEventsAreOnePublicationEach() {
    assertThat(trace.publications("$Direct")).hasSize(1);
    assertThat(trace.publications("$Buffered")).hasSize(1);
    assertThat(trace.deliveries("Signals#onApplicationEvent"))
        .extracting(delivery -> trace.parentOf(delivery).get("event"))
        .containsExactly(
            "sample.Listeners$Buffered", "sample.Listeners$Fresh", "sample.Listeners$Direct");
  }

  @Test
  void anEventPublishedDuringInitialisationIsExplained() {
    assertThat(trace.deliveries("#warm")).isEmpty();
    assertThat(trace.publications("Warmed").get(0).get("note")).contains("before", "registered");
    assertThat(trace.publications("Placed").get(0).get("note")).isNull();
    assertThat(WHY.get("Warmed"))
        .singleElement()
        .asString()
        .contains("Stock#warm", "published before the listener was registered");
  }

  @Test
  void erasedGenericsAreExplained() {
    assertThat(step(traced, "erased")).containsExactly("main anything");
    assertThat(WHY.get("Box"))
        .hasSize(2)
        .contains("sample.Listeners$Stock#anything | yes")
        .anyMatch(line -> line.matches(".*#strings \\| no .*ResolvableTypeProvider"));
  }

  @Test
  void whyNamesClosedContextsAndTransactionsAndCreatesNoBean() {
    assertThat(WHY.get("Shared"))
        .contains("sample.Listeners$Stock#shared | yes")
        .anyMatch(line -> line.matches(".*Child#shared \\| no \\| its context child was closed"));
    assertThat(WHY.get("Paid")).hasSize(5).allMatch(line -> line.contains("with no transaction"));
    assertThat(WHY.get("Fresh")).contains("sample.Listeners$Prototype#onApplicationEvent | yes");
  }

  @Test
  void transactionalListenersAreShownWhenTheyRunOrWhyTheyDoNot() {
    String rolledBack = "skipped | the transaction rolled back";
    String none = "skipped | no transaction was active";
    assertThat(outcomes("#committed")).containsExactly("ok", rolledBack, none);
    assertThat(outcomes("#before")).containsExactly("ok", rolledBack, none);
    assertThat(outcomes("#rolledBack"))
        .containsExactly("skipped | the transaction committed", "ok", none);
    assertThat(outcomes("#fallback")).containsExactly("ok", rolledBack, "ok");
    assertThat(trace.deliveries("#before").get(0).get("phase")).isEqualTo("BEFORE_COMMIT");
    assertThat(trace.parentOf(trace.deliveries("#committed").get(0)))
        .isEqualTo(trace.publications("Paid").get(0));
    assertThat(fields(trace.deliveries("#receipt"), "thread", "mode", "phase").get(0))
        .isEqualTo("pool | async | AFTER_COMMIT");
  }

  private static List<String> outcomes(String listener) {
    return fields(trace.deliveries(listener), "outcome", "reason");
  }

  @Test
  void anAsyncListenerIsShownWhereAndForAsLongAsItRuns() {
    List<Trace.Entry> sent = trace.deliveries("#send");
    assertThat(fields(sent, "thread", "outcome", "error"))
        .containsExactly(
            "pool | ok",
            "pool | failed | java.lang.IllegalArgumentException: no address",
            "main | skipped");
    assertThat(Long.parseLong(sent.get(0).get("duration"))).isGreaterThanOrEqualTo(50_000_000);
    assertThat(trace.parentOf(sent.get(0))).isEqualTo(trace.publications("Mailed").get(0));
    assertThat(trace.parentOf(trace.publications("Reserved").get(2))).isEqualTo(sent.get(0));
  }

  @Test
  void aMulticastersExecutorIsFollowed() {
    Trace.Entry delivery = trace.deliveries("Elsewhere#on").get(0);
    assertThat(fields(List.of(delivery), "thread", "mode", "outcome"))
        .containsExactly("pool | async | failed");
    assertThat(trace.parentOf(delivery).get("context")).isEqualTo("pooled");
  }

  @Test
  void childAndParentShareOnePublication() {
    Trace.Entry publication = trace.publications("Shared").get(0);
    assertThat(publication.get("context")).isEqualTo("child");
    assertThat(
            fields(
                trace.ofType("delivery").stream()
                    .filter(delivery -> trace.parentOf(delivery).equals(publication))
                    .toList(),
                "listener",
                "context",
                "outcome"))
        .containsExactly(
            "sample.Listeners$Child#shared | child | ok",
            "sample.Listeners$Stock#shared | application | ok");
  }

  @Test
  void aMulticasterThatBypassesTheAgentIsReportedOnceAndStillTraced() {
    assertThat(agentLines(traced)).singleElement().asString().contains("sample.OwnWay");
    assertThat(fields(trace.publications("Shared"), "context"))
        .containsExactly("child", "custom", "custom");
    assertThat(trace.publications("Shared").subList(1, 3))
        .allMatch(publication -> publication.get("note").contains("sample.OwnWay"));
  }

  @Test
  void listenersThatNeverRanAreInTheTrace() {
    assertThat(fields(trace.ofType("listener"), "name")).contains("sample.Listeners$Stock#warm");
  }
}
