package dev.eventweaver.tests.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command's outputs, streams and exit statuses. */
class CommandIT {
  private static final String SAMPLE = Traces.VERSION_1.toString();
  private static final String STEERING = "[\\p{Cc}\u202e&&[^\n]]";

  @TempDir Path folder;

  private Result report(String... arguments) {
    return Jvm.onCurrentJdk()
        .in(folder)
        .cli(Stream.concat(Stream.of("report"), Stream.of(arguments)).toArray(String[]::new));
  }

  private static void assertFailsInOneLine(Result result, String cause) {
    assertThat(result.exit()).as("%s", result).isEqualTo(1);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).singleElement().asString().contains(cause);
  }

  @Test
  void printsWhatTheManualShowsAndWritesMermaid() throws IOException {
    Result result = report(SAMPLE, "-o", "new folder/flow.mmd").succeeded();

    assertThat(Files.readString(Project.ROOT.resolve("docs/report.md")))
        .contains(String.join("\n", result.out().subList(0, 17)));
    assertThat(result.err()).hasSize(2).last().asString().contains("flow.mmd");
    assertThat(Files.readString(folder.resolve("new folder/flow.mmd")))
        .startsWith("flowchart LR\n")
        .contains(
            "([\"shop.OrderPlaced\"])",
            "[\"shop.Fraud#check\"]:::failed",
            "-->|\"3 sync, 1 failed\"|",
            "-.->|\"1 queued\"|",
            "==>|\"1 transactional, 1 skipped\"|");
  }

  @Test
  void theTimelineHasEveryStepOnItsThreadWithHostileNamesAsText() throws IOException {
    Result result = report(Traces.hostile(folder).toString(), "-o", "timeline.json").succeeded();
    List<Document> events =
        Document.parse(Files.readString(folder.resolve("timeline.json"))).list("traceEvents");

    assertThat(result.stdout()).contains("\\u001b[2J\\n").doesNotContainPattern(STEERING);
    assertThat(events).filteredOn(event -> "publish".equals(event.text("cat"))).hasSize(11);
    assertThat(events).filteredOn(event -> "delivery".equals(event.text("cat"))).hasSize(20);
    assertThat(events).filteredOn(event -> "gap".equals(event.text("cat"))).hasSize(1);
    Document audit = named(events, "shop.Audit#record");
    assertThat(audit.number("ts")).isEqualTo(102_000);
    assertThat(audit.number("dur")).isEqualTo(50_000);
    assertThat(audit.text("bind_id"))
        .isNotNull()
        .isEqualTo(named(events, "shop.OrderPlaced" + Traces.HOSTILE).text("bind_id"));
    assertThat(events)
        .filteredOn(
            event ->
                event.text("name").equals("thread_name")
                    && event.number("tid") == audit.number("tid"))
        .extracting(event -> event.object("args").text("name"))
        .containsExactly("eventweaver-1");
  }

  private static Document named(List<Document> events, String name) {
    return events.stream()
        .filter(event -> name.equals(event.text("name")))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void hostileNamesStayTextInMermaidAndJson() throws IOException {
    Result result =
        report(Traces.hostile(folder).toString(), "-o", "flow.txt", "--format", "mermaid", "--json")
            .succeeded();

    assertThat(result.stdout()).doesNotContainPattern(STEERING);
    assertThat(Document.parse(result.stdout()).text("application"))
        .isEqualTo("shop.Shop" + Traces.HOSTILE);
    assertThat(Files.readAllLines(folder.resolve("flow.txt")))
        .filteredOn(line -> line.contains("hacked"))
        .hasSize(5)
        .allMatch(line -> line.matches("  n\\d+[(\\[/]+\"(#\\d+;|[\\w.#]|:\\d+)++\"[)\\]/]+"));
  }

  @Test
  void aFormatWithoutAFileGoesToStdoutAlone() {
    assertThat(report(SAMPLE, "--format", "markdown").succeeded().out())
        .startsWith("```mermaid", "flowchart LR")
        .endsWith("```");
  }

  @Test
  void aFailedRunLeavesTheEarlierOutputAndTheTraceAlone() throws IOException {
    Path page = Files.writeString(folder.resolve("page.html"), "earlier");
    Files.writeString(folder.resolve("app.log"), "INFO started\n");
    Path trace = Files.copy(Traces.VERSION_1, folder.resolve("trace.json"));
    Files.createLink(folder.resolve("link.html"), trace);

    assertFailsInOneLine(
        report("app.log", "-o", "page.html"), "app.log is not an Eventweaver trace");
    assertFailsInOneLine(report("trace.json", "-o", "link.html"), "it is the trace itself");
    assertThat(report("trace.json", "-o", "page.html/below.html").errors("is in the way"))
        .hasSize(1);
    assertThat(page).hasContent("earlier");
    assertThat(trace).hasSameBinaryContentAs(Traces.VERSION_1);
    assertThat(folder.toFile().list()).hasSize(4);
  }

  @Test
  void explainsItsUsage() {
    Result unknown = report(SAMPLE, "-o", "report.pdf");

    assertThat(unknown.exit()).isEqualTo(2);
    assertThat(unknown.stderr()).contains("report.pdf", "--format");
    assertThat(report("--help").quiet().stdout()).contains("Examples:", "-o report.html");
  }
}
