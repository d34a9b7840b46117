package dev.eventweaver.tests.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import plain.Plain;

/** A program against core and bare JDBC, checked by the command and by the option. */
class CoreCheckIT {
  private static final String ROUND = "answered 2 false vetoed";
  private static final List<String> EXPECTED =
      """
      slow safe
      writes unsafe transaction
      reads safe
      ownTransaction safe
      autoCommit safe
      procedure unseen
      enrols unsafe transaction
      afterCommit safe
      nested safe
      commits unsafe transaction
      tenant unsafe thread-local
      causesTenant unsafe thread-local
      innerTenant unsafe thread-local
      setLongAgo unsafe thread-local
      holder unsafe thread-local
      answers unsafe thread-local
      scratch safe
      beforeChange safe
      changesList unsafe mutation
      afterChange safe
      changesDate unsafe mutation
      changesArray unsafe mutation
      publisherChanges unsafe mutation
      fillsCaches safe
      ignoresSource safe
      readsSource unsafe mutation
      huge unseen
      vetoes unsafe failure
      handled safe
      overloaded(plain.Cases$Overloaded) safe
      overloaded(java.lang.Character) unseen
      parcel unseen
      """
          .lines()
          .toList();

  @TempDir Path directory;

  private Child start(Jdk jdk, String options) throws IOException {
    String manifest = "Premain-Class: plain.Plain\nCan-Retransform-Classes: true\n";
    Path reader =
        Jars.write(
            directory.resolve("reader.jar"),
            Map.of("META-INF/MANIFEST.MF", manifest.getBytes(UTF_8)));
    Child program =
        Jvm.on(jdk)
            .agent(options)
            .flags("-Xmx96m", "-javaagent:" + reader)
            .classPath(Boot.V3_5.jars(name -> name.startsWith("h2-")).toArray())
            .start(Plain.class);
    program.await("ready");
    return program;
  }

  private static String tell(Child program, String line) {
    program.send(line);
    return program.await("done: ").substring("done: ".length());
  }

  private static Result checkRound(Child program, String... arguments) {
    try (Child check = Verdicts.startCheck(program, arguments)) {
      assertThat(tell(program, "round")).isEqualTo(ROUND);
      return check.terminate();
    }
  }

  private static Result cli(String... arguments) {
    return Jvm.onCurrentJdk().cli(arguments);
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void oneDeliveryShowsEachHazardAndTheAdviceGoesAfterwards(Jdk jdk) throws IOException {
    try (Child program = start(jdk, "")) {
      assertThat(tell(program, "round")).isEqualTo(ROUND);
      Result output = checkRound(program, "--json");
      Verdicts verdicts = Verdicts.of(output);
      assertThat(verdicts.summary())
          .as(output.stdout())
          .containsExactlyInAnyOrderElementsOf(EXPECTED);
      assertThat(output.stdout()).doesNotContain("hunter2", "acme");
      assertThat(verdicts.get("changesList", "hazards")).contains("plain.Cases$Lines#lines");
      assertThat(verdicts.get("publisherChanges", "hazards")).contains("place=plain.Cases#round:");
      assertThat(verdicts.get("huge", "unknown")).contains("too large to compare");
      assertThat(verdicts.get("procedure", "unknown")).contains("call restock");
      assertThat(verdicts.rows().toString())
          .contains("would also move its overload plain.Cases#overloaded(java.lang.Character)");
      // The holder is emptied by its publisher, and one name would move both overloads.
      assertThat(verdicts.rules())
          .contains(
              "carry=plain.Cases#TENANT", "defer=plain.Cases#slow", "defer=plain.Cases#tenant")
          .noneMatch(rule -> rule.matches(".*#(holder|HOLDER|overloaded|writes)"));
      assertThat(tell(program, "woven")).isEqualTo("[]");

      try (Child killed = Verdicts.startCheck(program)) {
        assertThat(tell(program, "woven")).isEqualTo("[JdbcStatement, ThreadLocal]");
      }
      assertThat(tell(program, "restored")).isEqualTo("[]");
      program.finish().quiet();
    }
  }

  @Test
  void modeRefusesWhatACheckFoundUnsafe() throws IOException {
    try (Child program = start(Jdk.current(), "")) {
      String pid = program.pid();
      Result text = checkRound(program, "*#slow", "*#writes", "*#tenant");
      assertThat(text.stdout())
          .containsPattern("plain.Cases#slow +safe in 1 delivery +[\\d.]+ m?s")
          .containsPattern("1 time, at plain.Cases#writes:\\d+")
          .contains(
              "remedy: give carry=plain.Cases#TENANT",
              "a branch that did not run",
              "thread-safe",
              "defer=plain.Cases#slow saves each publisher",
              "give outbox=plain.Cases#slow instead")
          .doesNotContain("#reads")
          .endsWith(
              "  carry=plain.Cases#TENANT\n  defer=plain.Cases#slow\n  defer=plain.Cases#tenant");

      // A later check that sees nothing does not clear it.
      Verdicts idle = Verdicts.of(cli("check", pid, "--for", "10ms", "--json").succeeded());
      assertThat(idle.get("writes", "unknown")).contains("an earlier check saw");
      for (String mode : List.of("defer", "durable")) {
        Result refused = cli("mode", pid, mode, "plain.Cases#writes");
        assertThat(refused.exit()).as(refused.toString()).isEqualTo(1);
        assertThat(refused.stderr())
            .contains("plain.Cases#writes", "writes in its publisher's transaction", "--force");
      }
      assertThat(cli("listeners", pid).stdout()).doesNotContain("defer=", "durable=");
      assertThat(cli("mode", pid, "async", "plain.Cases#vetoes").succeeded().toString())
          .contains("throws java.lang.IllegalStateException");
      assertThat(cli("mode", pid, "defer", "plain.Cases#writes", "--force").succeeded().toString())
          .contains("unsafe");
      cli("attach", pid, "carry=plain.Cases#TENANT").succeeded();
      assertThat(cli("mode", pid, "defer", "plain.Cases#tenant").succeeded().toString())
          .doesNotContain("unsafe");
    }
  }

  @Test
  void theOptionPutsTheVerdictsInTheTrace() throws IOException {
    Path trace = directory.resolve("trace.jsonl");
    try (Child program = start(Jdk.current(), "check=on,trace=" + trace)) {
      assertThat(tell(program, "round")).isEqualTo(ROUND);
      assertThat(tell(program, "round")).isEqualTo(ROUND);
      Verdicts asked =
          Verdicts.of(cli("check", program.pid(), "--for", "0s", "--json").succeeded());
      assertThat(asked.get("slow", "deliveries")).isEqualTo("2");
      assertThat(tell(program, "round")).isEqualTo(ROUND);
      program.finish().quiet();
    }
    Verdicts verdicts = Verdicts.of(trace);
    assertThat(verdicts.summary()).containsExactlyInAnyOrderElementsOf(EXPECTED);
    assertThat(verdicts.get("writes", "hazards")).contains("count=3");
    assertThat(verdicts.get("slow", "rules")).isEqualTo("[defer=plain.Cases#slow]");
    assertThat(Files.readAllLines(trace))
        .noneMatch(line -> line.contains("\"check\"") && line.contains("hunter2"));
  }

  @Test
  void aFloodFitsASmallHeapAndADriverThatIsHiddenLeavesNothingSafe() throws IOException {
    try (Child program = start(Jdk.current(), "check=on")) {
      assertThat(tell(program, "flood")).isEqualTo("6000");
      Verdicts flood =
          Verdicts.of(cli("check", program.pid(), "*#parcel", "--for", "0s", "--json"));
      assertThat(flood.summary()).containsExactly("parcel safe");
      assertThat(flood.get("parcel", "deliveries")).isEqualTo("6000");

      assertThat(tell(program, "flood to no end")).isEqualTo("6000");

      String driver = tell(program, "hidden driver");
      try (Child check = Verdicts.startCheck(program, "*#parcel", "--json")) {
        cli("detach", program.pid()).succeeded();
        Verdicts blind = Verdicts.of(check.finish().succeeded());
        assertThat(blind.summary()).containsExactly("parcel unseen");
        assertThat(blind.get("parcel", "unknown")).contains("could not see into " + driver);
      }
      assertThat(tell(program, "woven")).isEqualTo("[]");
      assertThat(program.finish().succeeded().errors("fault")).isEmpty();
    }
  }

  /** The program is compiled as it starts, since the tests are built for Java 17. */
  @Test
  void aScopedValueCountsIfThePublisherBoundIt() throws IOException {
    Path source =
        Files.writeString(
            directory.resolve("Scoped.java"),
            """
            import dev.eventweaver.*;
            public class Scoped {
              static final ScopedValue<String> USER = ScopedValue.newInstance();
              static final ScopedValue<String> OWN = ScopedValue.newInstance();
              @EventListener void publishers(String event) { USER.get(); }
              @EventListener void own(String event) { ScopedValue.where(OWN, "").run(OWN::get); }
              public static void main(String[] arguments) {
                Events.register(new Scoped());
                ScopedValue.where(USER, "ann").run(() -> Events.publishEvent("event"));
              }
            }
            """);
    Path trace = directory.resolve("trace.jsonl");
    Jvm.on(Jdk.atLeast(25))
        .agent("check=on,trace=" + trace)
        .classPath(Project.CORE)
        .start(source.toString())
        .finish()
        .quiet();
    Verdicts verdicts = Verdicts.of(trace);
    assertThat(verdicts.summary()).containsExactly("own safe", "publishers unsafe thread-local");
    assertThat(verdicts.get("publishers", "hazards")).contains("the scoped value Scoped#USER");
  }
}
