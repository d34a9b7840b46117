package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.fields;
import static dev.eventweaver.tests.spring.Output.step;
import static dev.eventweaver.tests.spring.Output.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Mono;

/** Each delivery has one record, which is true, and the agent gets in nobody's way. */
@ParameterizedClass
@EnumSource(Boot.class)
class CornersIT {
  private static final String WORKER = "eventweaver-worker ";
  private static Result result;
  private static Trace trace;

  @Parameter Boot boot;

  @BeforeParameterizedClassInvocation
  static void run(Boot boot, @TempDir Path directory) {
    Path file = directory.resolve("trace.jsonl");
    String options =
        "async=*$Upload,defer=*$Scan,async=*$Filtered,async=*$Declining,async=*$Inside,async=*$Library,queue=1,hide=*$Library,hide=*$Chatter,trace="
            + file;
    result =
        boot.jvm()
            .classPath(
                Project.locationOf(Mono.class),
                Project.locationOf(org.reactivestreams.Publisher.class))
            .agent(options)
            .start("corners.Corners")
            .finish()
            .succeeded();
    trace = Trace.read(file);
  }

  @Test
  void theAgentHasNoFault() {
    assertThat(agentLines(result)).allMatch(line -> line.contains("is not applied"));
  }

  @Test
  void onlyARuleHasAGetterCalledAndItRespectsTheAnswer() {
    assertThat(steps(result)).noneMatch(line -> line.contains("asked"));
    assertThat(step(result, "getters"))
        .containsExactly((boot == Boot.V2_7 ? WORKER : "main ") + "declining");
    assertThat(trace.deliveries("declining")).hasSize(1);
    assertThat(trace.deliveries("Computing#onApplicationEvent")).hasSize(1);
  }

  @Test
  void aRuleMayNameAnIdThatIsComputed(@TempDir Path directory) {
    Path file = directory.resolve("trace.jsonl");
    boot.jvm().agent("async=computed-id,trace=" + file).start("corners.Named").finish().succeeded();

    assertThat(Trace.read(file).deliveries("computed-id"))
        .singleElement()
        .satisfies(delivery -> assertThat(delivery.get("mode")).isEqualTo("queued"));
  }

  @Test
  void anOverrideWrapsAMovedDeliveryOnce() {
    assertThat(step(result, "wrapped")).containsExactly(WORKER + "wrapped", WORKER + "inside");
  }

  @Test
  void anEventDoesNotWaitForAListenerThatWillNotTakeIt() {
    String took = WORKER + "took";
    assertThat(step(result, "lambdas"))
        .containsExactly(took, took, took, took, took, "main went on");
    assertThat(fields(trace.deliveries("Lambdas#onApplicationEvent"), "mode", "outcome", "reason"))
        .containsOnly("queued | ok", "defer | ok");
    assertThat(fields(trace.deliveries("Filtered#onApplicationEvent"), "mode", "outcome", "reason"))
        .containsOnly("queued | ok", "skipped | it listens for another source");
  }

  @Test
  void anAsyncThatNoProxySeesIsTracedAsItRuns() {
    assertThat(trace.publications("String").subList(0, 2))
        .extracting(
            publication ->
                fields(List.of(trace.parentOf(publication)), "listener", "thread", "mode").get(0))
        .containsExactlyInAnyOrder(
            "corners.Corners$Inert#onFinal | main", "corners.Corners$Inert#onStatic | main");
    assertThat(fields(trace.deliveries("#onOpen"), "thread", "mode"))
        .containsExactly("pool | async");
  }

  @Test
  void aListenerThatEnrolsTooLateIsToldWhy() {
    assertThat(fields(trace.deliveries("#tooLate"), "outcome", "reason"))
        .singleElement()
        .asString()
        .startsWith("skipped")
        .contains("already begun");
    assertThat(fields(trace.deliveries("#inTime"), "outcome")).containsExactly("ok");
    assertThat(fields(trace.deliveries("#afterTheEnd"), "outcome", "reason"))
        .singleElement()
        .asString()
        .startsWith("skipped")
        .contains("already completed");
  }

  @Test
  void aTransactionThatEndsElsewhereKeepsItsOrderAndItsOwnPublication() {
    assertThat(step(result, "elsewhere"))
        .containsExactly("ending stamped", "ending between", "ending filed", "ending between");
    List<Trace.Entry> stamps = trace.deliveries("Notary#stamp");
    assertThat(fields(stamps, "outcome", "reason"))
        .containsExactlyInAnyOrder("ok", "skipped | the transaction rolled back");
    List<Trace.Entry> signed = trace.publications("Signed");
    for (Trace.Entry stamp : stamps) {
      assertThat(trace.parentOf(stamp))
          .isEqualTo(signed.get(stamp.get("outcome").equals("ok") ? 1 : 0));
    }
  }

  @Test
  void aDeliveryLastsUntilItsResultIsKnown() {
    assertThat(step(result, "results"))
        .containsExactlyInAnyOrder("main paid by future", "main paid by mono", "main subscribed 2");
    for (String listener : List.of("#byFuture", "#byMono")) {
      assertThat(fields(trace.deliveries(listener), "outcome", "error"))
          .containsExactly("ok", "failed | java.lang.IllegalStateException: declined");
      assertThat(trace.deliveries(listener))
          .allMatch(
              each -> Long.parseLong(each.get("duration")) > Long.parseLong(each.get("returned")));
    }
  }

  @Test
  void aReactiveTransactionLeavesOneRecordEitherWay() {
    String none = "skipped | no transaction was active";
    assertThat(fields(trace.deliveries("#shipped"), "outcome", "reason"))
        .isEqualTo(
            boot == Boot.V2_7
                ? List.of(none, none)
                : List.of("skipped | the transaction rolled back", "ok"));
  }

  @Test
  void whatIsHiddenIsNeitherShownNorMoved() {
    assertThat(step(result, "mail")).containsExactly("main library", "pool open");
    assertThat(result.errors("Library#on")).singleElement().asString().contains("hide=");
    assertThat(trace.deliveries("Library#on")).isEmpty();
    assertThat(trace.publications("Chatter")).isEmpty();
  }
}
