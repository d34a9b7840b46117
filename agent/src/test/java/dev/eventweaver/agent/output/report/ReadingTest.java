package dev.eventweaver.agent.output.report;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.read.TraceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rotated, damaged, foreign and oversized files. */
class ReadingTest {
  private static final String END = "{\"type\":\"end\"}";
  private static final String CONTINUED = "{\"type\":\"end\",\"continued\":true}";

  @TempDir Path folder;

  private static String header(int pid, int part) {
    return "{\"type\":\"header\",\"version\":1,\"started\":\"2026-01-15T09:30:00Z\",\"pid\":"
        + pid
        + ",\"part\":"
        + part
        + "}";
  }

  private static String publish(int id, String event) {
    return "{\"type\":\"publish\",\"id\":" + id + ",\"event\":\"" + event + "\",\"duration\":1}";
  }

  private static String delivery(int id, String event, String listener) {
    return "{\"type\":\"delivery\",\"id\":"
        + id
        + ",\"event\":\""
        + event
        + "\",\"listener\":\""
        + listener
        + "\",\"duration\":1}";
  }

  private Path file(String name, String... lines) throws IOException {
    return Files.write(folder.resolve(name), List.of(lines));
  }

  static Flow flowOf(Path file) throws IOException {
    try (Trace trace = new Trace(file, done -> {})) {
      return Flow.of(trace, true);
    }
  }

  private static void assertRefused(Path file, String cause) {
    assertThatThrownBy(() -> flowOf(file))
        .isInstanceOf(TraceException.class)
        .hasMessageContaining(cause)
        .message()
        .hasLineCount(1);
  }

  @Test
  void readsTheEarlierPartsOfTheSameRunInOrder() throws IOException {
    file("t.1.jsonl", header(7, 1), publish(1, "OtherRun"), CONTINUED);
    file("t.2.jsonl", "not a trace");
    Path ninth = file("t.9.jsonl", header(1, 9), publish(1, "Ninth"), CONTINUED);
    file("t.10.jsonl", header(1, 10), publish(2, "Tenth"), CONTINUED);
    Flow flow = flowOf(file("t.jsonl", header(1, 11), publish(3, "Current"), END));

    assertThat(flow.graph().nodes())
        .extracting(Node::name)
        .containsExactly("Ninth", "Tenth", "Current");
    assertThat(flow.warnings()).singleElement().asString().contains("8 earlier parts");
    assertThat(flowOf(ninth).warnings()).anyMatch(warning -> warning.contains("goes on after"));
  }

  @Test
  void laterPassesSeeTheSameLinesWhileTheApplicationWritesAndRotates() throws IOException {
    Path file = file("t.jsonl", header(1, 1), publish(1, "Early"));
    List<String> replayed = new ArrayList<>();
    try (Trace trace = new Trace(file, done -> {})) {
      assertThat(trace.scan(entry -> {})).singleElement().asString().contains("still running");
      Files.writeString(file, publish(2, "Late"), StandardOpenOption.APPEND);
      Files.move(file, folder.resolve("t.1.jsonl"));
      file("t.jsonl", header(1, 2), publish(3, "Next"));
      trace.replay(step -> replayed.add(step.event()));
    }
    assertThat(replayed).containsExactly("Early");
  }

  @Test
  void skipsWhatItDoesNotKnowAndNamesWhatIsDamaged() throws IOException {
    String later = "{\"type\":\"metric\",\"id\":\"heap\",\"start\":[1]}";
    String extended = publish(1, "A").replace("}", ",\"extra\":{\"id\":[]}}");
    Flow flow =
        flowOf(
            file("t.jsonl", header(1, 1) + "\r", later + "\r", "\r", "{oops", extended, "[]", END));

    assertThat(flow.count(Node.Kind.EVENT)).isEqualTo(1);
    assertThat(flow.warnings()).singleElement().asString().contains("2 damaged lines", "line 4");
  }

  @Test
  void warnsOfALegacyCodePageAndOfAThinnedTrace() throws IOException {
    String thinned = header(1, 1).replace("}", ",\"sample\":0.07,\"filters\":[\"shop.*\"]}");
    Path file =
        Files.write(
            folder.resolve("t.jsonl"), List.of(thinned, publish(1, "Café"), END), ISO_8859_1);

    assertThat(String.join("\n", flowOf(file).warnings()))
        .contains("line 2 is not UTF-8", "sample of 7%", "matches shop.*");
  }

  @Test
  void namesTheFirstLineInALegacyCodePageWhateverItsRecordAndField() throws IOException {
    for (String line :
        List.of(
            "{\"type\":\"listener\",\"name\":\"Café\"}",
            publish(2, "A").replace("}", ",\"thread\":\"wörker\"}"),
            publish(2, "A").replace("}", ",\"error\":\"refusée\"}"))) {
      List<String> lines = List.of(header(1, 1), publish(1, "A"), line, publish(3, "É"), END);

      assertThat(flowOf(Files.write(folder.resolve("t.jsonl"), lines, ISO_8859_1)).warnings())
          .singleElement()
          .asString()
          .contains("line 3 is not UTF-8", "legacy code page", "iconv");
    }
  }

  @Test
  void blamesNeitherTheEncodingNorAKillWithoutCause() throws IOException {
    assertThat(flowOf(file("t.jsonl", header(1, 1), publish(1, "A\ufffd"), END)).warnings())
        .isEmpty();
    assertThat(String.join("\n", flowOf(file("t.jsonl", header(1, 1), END + ",")).warnings()))
        .contains("1 damaged line", "line 2")
        .doesNotContain("cut off");
  }

  @Test
  void refusesWhatIsNoTraceInOneLine() throws IOException {
    assertRefused(folder.resolve("no\nsuch.jsonl"), "does not exist");
    assertRefused(folder, "not a regular file");
    assertRefused(file("empty.jsonl"), "is empty");
    assertRefused(
        file("log.jsonl", "{\"type\":\"info\",\"message\":\"started\"}"),
        "not an Eventweaver trace");
    assertRefused(
        file("other.jsonl", "{\"type\":\"header\",\"format\":\"other\"}"),
        "not an Eventweaver trace");
    assertRefused(
        file("new.jsonl", "{\"pid\":\"new\",\"version\":2,\"type\":\"header\"}"),
        "format version 2");
    assertRefused(file("two.jsonl", header(1, 1), END, header(2, 1)), "line 3 starts another run");
  }

  @Test
  void refusesWhatIsBeyondItsLimits() throws IOException {
    assertRefused(
        file("line.jsonl", header(1, 1), "x".repeat(1_000_001)), "line 2 is over 1,000,000");
    assertRefused(file("name.jsonl", publish(1, "x".repeat(2_001))), "over 2,000 characters");
    assertRefused(
        file(
            "names.jsonl",
            IntStream.rangeClosed(1, 20_001)
                .mapToObj(i -> publish(i, "E" + i))
                .toArray(String[]::new)),
        "over 20,000 distinct");
    assertRefused(
        file(
            "edges.jsonl",
            IntStream.rangeClosed(1, 100_001)
                .mapToObj(i -> delivery(i, "E" + i / 400, "L" + i % 400))
                .toArray(String[]::new)),
        "over 100,000 distinct");
  }

  @Test
  void aWriteThatFailsHalfwayLeavesTheEarlierFile() throws IOException {
    Path page = file("page.html", "earlier");
    OutputFile output = new OutputFile(page, List.of());

    assertThatThrownBy(
            () ->
                output.write(
                    out -> {
                      out.write("x".repeat(100_000));
                      throw new IOException("No space left on device");
                    }))
        .hasMessageContaining("No space left");
    assertThat(page).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactly("page.html");
  }
}
