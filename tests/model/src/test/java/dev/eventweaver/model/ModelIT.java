package dev.eventweaver.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.Events;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import fixture.Tour;
import fixture.Wrapped;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Execution(ExecutionMode.CONCURRENT)
class ModelIT {
  private static final String HEARD =
      """
      global [added, lazy, named, registered, twice, vague]
      wrappers [captured, constructed, known, neighbour, wrapped]
      factory [as fixture.Once$Speaker, as fixture.Once$Speaker, as speaker, one, three, two]
      child [lazy, named, parent, wrapped]
      parent [parent]
      closed [parent]
      subclass [around, own]
      types [box of 1, several, several]
      conditions [large 500, small 1]
      smart and lambda [Sale[total=1], smart]
      removed []
      results [a, b, c]
      publisher [global true, own true]
      future [first, second, third, uncaught second]
      inside []
      commit [before 0, committed 1, completed 1]
      inside []
      rollback [before 1, completed 1, rolled back 1, veto]
      outside [completed 1]
      recorded [[Asked[number=1], Answered[number=1]], [Asked[number=2], Answered[number=2]]]\
      """;

  private static Result tour(Jdk jdk, String options, Path core) {
    String classPath = System.getProperty("java.class.path");
    assertThat(classPath).as("the agent is to lend SpEL").doesNotContain("spring-expression");
    Object[] others =
        Stream.of(classPath.split(File.pathSeparator))
            .filter(entry -> !Path.of(entry).equals(Project.locationOf(Events.class)))
            .toArray();
    Jvm jvm = Jvm.on(jdk).agent(options).classPath(core).classPath(others);
    Result result = jvm.start(Tour.class.getName()).finish().succeeded();
    assertThat(result.stdout()).as(result.stderr()).isEqualTo(HEARD);
    return result;
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void everyListenerHearsOnce(Jdk jdk) {
    tour(jdk, "", Project.CORE).quiet();
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void movedAndTracedListenersHearTheSame(Jdk jdk, @TempDir Path directory) {
    tourMovedAndTraced(jdk, Project.CORE, directory);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.1.0", "0.2.0"})
  void eachReleasedCoreWorksUnderThisAgent(String release, @TempDir Path directory) {
    tourMovedAndTraced(
        Jdk.current(),
        Project.ROOT.resolve("core/released/eventweaver-core-" + release + ".jar"),
        directory);
  }

  private static void tourMovedAndTraced(Jdk jdk, Path core, Path directory) {
    Path file = directory.resolve("trace.jsonl");
    Result result = tour(jdk, "async=*,trace=" + file, core);
    assertThat(result.errors("WARN")).hasSize(4).allMatch(line -> line.contains("transactional"));

    Trace trace = Trace.read(file);
    assertThat(trace.deliveries("Annotated#on"))
        .isNotEmpty()
        .noneMatch(delivery -> delivery.get("thread").equals("main"));
    assertThat(trace.deliveries("Speaker#on")).hasSize(3);
    assertThat(outcomes(trace, "Matching#large")).containsExactly("skipped", "skipped", "ok");
    assertThat(outcomes(trace, "Failing#second")).containsExactly("failed");
    assertThat(trace.parentOf(trace.publications("Answered").get(0)).get("listener"))
        .endsWith("Answers#answer");

    assertThat(phases(trace, "before"))
        .containsExactly(
            "BEFORE_COMMIT ok",
            "BEFORE_COMMIT failed",
            "BEFORE_COMMIT skipped: no transaction was active");
    assertThat(phases(trace, "committed"))
        .containsExactly(
            "AFTER_COMMIT ok",
            "AFTER_COMMIT skipped: the transaction rolled back",
            "AFTER_COMMIT skipped: no transaction was active");
    assertThat(phases(trace, "rolledBack"))
        .containsExactly(
            "AFTER_ROLLBACK skipped: the transaction committed",
            "AFTER_ROLLBACK ok",
            "AFTER_ROLLBACK skipped: no transaction was active");
    assertThat(phases(trace, "completed"))
        .containsExactly("AFTER_COMPLETION ok", "AFTER_COMPLETION ok", "null ok");
    assertThat(trace.deliveries("Transactions#committed").stream().map(trace::parentOf))
        .containsExactlyElementsOf(trace.publications("Placed"));
  }

  @Test
  void wrappedListenersHearOnceAndAreTracedUnderTheirOwnNames(@TempDir Path directory) {
    Path file = directory.resolve("trace.jsonl");
    assertThat(Jvm.onCurrentJdk().agent("trace=" + file).run(Wrapped.class).succeeded().out())
        .containsExactly("filtered", "audited", "committed", "receipt");
    Trace trace = Trace.read(file);
    assertThat(trace.deliveries("Clerk#onApplicationEvent"))
        .anyMatch(
            each -> "AFTER_COMMIT".equals(each.get("phase")) && each.get("outcome").equals("ok"));
    assertThat(trace.parentOf(trace.publications("String").get(0)).get("listener"))
        .endsWith("Printer#receipt");
  }

  private static List<String> outcomes(Trace trace, String listener) {
    return trace.deliveries(listener).stream().map(delivery -> delivery.get("outcome")).toList();
  }

  private static List<String> phases(Trace trace, String method) {
    return trace.deliveries("Transactions#" + method).stream()
        .map(
            delivery ->
                delivery.get("phase")
                    + " "
                    + delivery.get("outcome")
                    + (delivery.get("reason") == null ? "" : ": " + delivery.get("reason")))
        .toList();
  }
}
