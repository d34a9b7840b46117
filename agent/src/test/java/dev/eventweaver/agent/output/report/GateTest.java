package dev.eventweaver.agent.output.report;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.gate.Baseline;
import dev.eventweaver.agent.output.report.gate.Gate;
import dev.eventweaver.agent.output.report.gate.SourceFiles;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Runs;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.read.TraceException;
import dev.eventweaver.agent.output.report.write.Sarif;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which traces prove something, which faults are the same, and where they lie in a project. */
class GateTest {
  private static final String HEADER = "{'type':'header','started':'2026-01-15T09:30:00Z','pid':1}";
  private static final String END = "{'type':'end'}";
  private static final String LISTENER = "{'type':'listener','name':'shop.Mailer#on'}";
  private static final String CLEAN = check("shop.Mailer#on", 1, "");

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private static String check(String listener, int ran, String faults) {
    return "{'type':'check','listener':'%s','ran':%d,'faults':[%s]}"
        .formatted(listener, ran, faults);
  }

  private static String fault(String kind, int count, String more) {
    return "{'kind':'%s','count':%d,'of':40,%s}".formatted(kind, count, more);
  }

  private Path file(String name, String... lines) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, String.join("\n", lines).replace('\'', '"') + "\n");
  }

  private Path trace(String name, String... records) throws IOException {
    return file(name, HEADER, String.join("\n", records), END);
  }

  private static Gate.Outcome judge(Baseline baseline, Path... named) throws IOException {
    Gate gate = new Gate(baseline);
    for (Path file : Runs.among(List.of(named)).newest()) {
      try (Trace trace = new Trace(file, done -> {})) {
        gate.add(Flow.of(trace, false), trace);
      }
    }
    return gate.finish();
  }

  private String sarif(Path... traces) throws IOException {
    StringWriter text = new StringWriter();
    Sarif.write(judge(null, traces), new SourceFiles(folder, warnings::add), text);
    return text.toString();
  }

  private void assertRefused(Path bad, String cause) throws IOException {
    Path good = trace("good.jsonl", CLEAN);
    assertThatThrownBy(() -> judge(null, good, bad))
        .isInstanceOf(TraceException.class)
        .hasMessageContainingAll(bad.getFileName().toString(), cause);
  }

  @Test
  void aTraceThatCouldHideAFaultIsAnErrorBesideAnyOther() throws IOException {
    assertRefused(trace("plain.jsonl", LISTENER), "has no check");
    assertRefused(
        trace("old.jsonl", CLEAN, "{'type':'check','listener':'a','deliveries':2}"),
        "earlier release");
    assertRefused(file("killed.jsonl", HEADER, CLEAN), "no end record");
    assertRefused(file("killed-early.jsonl", HEADER), "no end record");
    assertRefused(file("bare.jsonl", LISTENER, CLEAN), "no end record");
    assertRefused(
        Files.writeString(
            file("cut.jsonl", HEADER, CLEAN), "{\"type\":\"ch", StandardOpenOption.APPEND),
        "cut off");
    assertRefused(trace("damaged.jsonl", CLEAN, check("a", 1, "7")), "line 3 is damaged");
    assertRefused(
        file("part.1.jsonl", HEADER, CLEAN, "{'type':'end','continued':true}"), "goes on after");
    assertRefused(
        file("late.jsonl", HEADER.replace("}", ",'part':2}"), LISTENER, check("a", 1, ""), END),
        "are missing");
    assertRefused(
        file("filtered.jsonl", HEADER.replace("}", ",'filters':['x']}"), END), "has no check");
    assertRefused(Files.createDirectory(folder.resolve("empty")), "no .jsonl file");
  }

  @Test
  void aRunWithoutListenersProvesNothingAndSpoilsNothing() throws IOException {
    Path blank = trace("blank.jsonl");
    Path checked = trace("checked.jsonl", CLEAN);

    assertThatThrownBy(() -> judge(null, blank)).hasMessageContaining("has no check");
    assertThat(judge(null, blank, checked).traces()).containsExactly(checked);
  }

  @Test
  void countsARunOnceHoweverItsPartsAreNamed() throws IOException {
    Path first =
        file(
            "t/run.1.jsonl",
            HEADER,
            check("a", 1, fault("lost-write", 2, "'subject':'s'")),
            "{'type':'end','continued':true}");
    Path newest = file("t/run.jsonl", HEADER.replace("}", ",'part':2}"), CLEAN, END);

    Gate.Outcome outcome = judge(null, first, newest, folder.resolve("t/../t"));

    assertThat(outcome.traces()).containsExactly(newest);
    assertThat(outcome.results()).extracting(Gate.Result::total).containsExactly(2L);
  }

  @Test
  void aListenerIsCoveredIfItRanUnderTheCheckInAnyTrace() throws IOException {
    Path one =
        trace(
            "1.jsonl",
            check("a", 0, ""),
            check("b", 0, ""),
            check("c", 3, fault("lost-write", 1, "'of':3")),
            check("c", 3, ""));
    Path two =
        trace(
            "2.jsonl",
            check("a", 2, ""),
            check("b", 0, ""),
            LISTENER,
            "{'type':'delivery','id':1,'event':'E','listener':'d'}");

    Gate.Outcome outcome = judge(null, one, two);

    assertThat(outcome.results()).as("the last record counts").isEmpty();
    assertThat(outcome.uncovered())
        .containsExactly(
            new Gate.Uncovered("b", false),
            new Gate.Uncovered("d", true),
            new Gate.Uncovered("shop.Mailer#on", false));
  }

  @Test
  void aBaselineKnowsAFaultWhateverItsLinesAndCountsButNotAnotherOne() throws IOException {
    String before =
        "'site':'shop.Cart#pay:4','place':'shop.Mailer#on:17','subject':'shop.Tenant#NOW'";
    String after =
        "'site':'shop.Till#pay:90','place':'shop.Mailer#on:30','subject':'shop.Tenant#NOW'";
    String lambda = fault("before-commit", 1, "'rules':[]");
    Path old =
        trace(
            "old.jsonl",
            check("shop.Mailer#on", 40, fault("lost-context", 37, before)),
            check("shop.App#lambda$main$0", 1, lambda),
            check("mended", 1, lambda));
    Baseline baseline = Baseline.read(Files.writeString(folder.resolve("known.sarif"), sarif(old)));
    Path now =
        trace(
            "now.jsonl",
            check(
                "shop.Mailer#on",
                9,
                String.join(
                    ",",
                    fault("lost-context", 2, after),
                    fault("lost-context", 2, "'subject':'shop.User#NOW'"),
                    fault("shared-state", 2, after))),
            check("shop.App#lambda$main$1", 1, lambda),
            check("shop.App#lambda$main$2", 1, lambda));

    Gate.Outcome outcome = judge(baseline, now);

    assertThat(outcome.results()).hasSize(5);
    assertThat(outcome.fresh())
        .extracting(
            result ->
                result.fault().listener()
                    + " "
                    + result.fault().seen().kind()
                    + " "
                    + result.fault().seen().subject())
        .containsExactly(
            "shop.App#lambda$main$2 before-commit null",
            "shop.Mailer#on lost-context shop.User#NOW",
            "shop.Mailer#on shared-state shop.Tenant#NOW");
    assertThat(outcome.gone()).isEqualTo(1);
  }

  @Test
  void readsABaselineHoweverItWasSaved() throws IOException {
    String text = sarif(trace("t.jsonl", check("a", 1, fault("lost-write", 1, "'of':1"))));
    String edited =
        "// accepted by André\n"
            + text.replace("\"occurrenceCount\": 1", "\"occurrenceCount\": 1,")
                .replaceFirst("\"runs\": \\[", "$0{\"results\":[{}]},");
    Path file = folder.resolve("known.sarif");
    Baseline original = Baseline.read(Files.writeString(file, text));

    assertThat(original.fingerprints()).hasSize(1);
    for (byte[] saved :
        List.of(
            ("\ufeff" + text.replace("\n", "\r\n")).getBytes(UTF_8),
            text.getBytes(UTF_16),
            ("\ufeff" + text).getBytes(UTF_16LE),
            edited.getBytes(ISO_8859_1))) {
      assertThat(Baseline.read(Files.write(file, saved))).isEqualTo(original);
    }
    Map.of(
            "",
            "no SARIF file",
            "{\"runs\":[]}",
            "no SARIF file",
            text.substring(0, 200),
            "not valid JSON at line",
            text + text,
            "not valid JSON",
            "{\n<<<<<<< HEAD",
            "at line 2",
            text.replace("partialF", "f"),
            "without its fingerprint")
        .forEach(
            (bad, cause) ->
                assertThatThrownBy(() -> Baseline.read(Files.writeString(file, bad)))
                    .hasMessageContainingAll("known.sarif", cause));
    assertThatThrownBy(() -> Baseline.read(folder.resolve("none.sarif")))
        .hasMessageContaining("does not exist");
  }

  @Test
  void findsSourcesInEveryModuleAndSaysWhereItCannot() throws IOException {
    for (String module : List.of("", "a/", "b/", "build/")) {
      file(module + "pom.xml");
    }
    for (String path :
        List.of("a/src/main/java", "a/src/test/java", "b/src/main/java", "a/target/classes")) {
      file(path + "/shop/Twin.java", "package shop;");
    }
    file("a/target/classes/shop/Made.java", "package shop;");
    file("a/src/main/java/old/shop/Mailer.java", "package old.shop;");
    file(
        "build/src/main/java/shop/Mailer.java",
        "package shop;",
        "class Mailer {",
        "  // see on(Order)",
        "  void on(Order order) { on(order); }",
        "  Object again() { return on(null); }",
        "}");
    file("b/src/main/kotlin/Mail.kt", "package shop.target", "", "fun send(order: Order) {}");
    SourceFiles sources = new SourceFiles(folder, warnings::add);
    Path inA = folder.resolve("a/target/t.jsonl");
    Path inB = folder.resolve("b/target/t.jsonl");

    assertThat(sources.locate(new Entry.Line("shop.Twin#on:7", "shop/Twin.java"), inA))
        .isEqualTo(new SourceFiles.Location("a/src/main/java/shop/Twin.java", 7));
    assertThat(sources.locate(new Entry.Line("shop.Twin#on", null), inB))
        .isEqualTo(new SourceFiles.Location("b/src/main/java/shop/Twin.java", 0));
    assertThat(sources.locate(new Entry.Line("shop.Mailer$Inner#on", null), inA))
        .isEqualTo(new SourceFiles.Location("build/src/main/java/shop/Mailer.java", 4));
    assertThat(
            sources.locate(new Entry.Line("shop.target.MailKt#send", "shop/target/Mail.kt"), inA))
        .isEqualTo(new SourceFiles.Location("b/src/main/kotlin/Mail.kt", 3));
    assertThat(sources.locate(new Entry.Line("an id", null), inA)).isNull();
    assertThat(warnings).isEmpty();

    assertThat(sources.locate(new Entry.Line("shop.Made#on:2", "shop/Made.java"), inA))
        .isEqualTo(new SourceFiles.Location("shop/Made.java", 2));
    sources.locate(new Entry.Line("shop.Twin#on:7", "shop/Twin.java"), folder.resolve("t.jsonl"));
    assertThat(warnings)
        .satisfiesExactly(
            first -> assertThat(first).contains("shop/Made.java is not under"),
            second -> assertThat(second).contains("a/src/main", "b/src/main"));
  }
}
