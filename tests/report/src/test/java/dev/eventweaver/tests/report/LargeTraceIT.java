package dev.eventweaver.tests.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeTraceIT {
  private static final Path SCRIPT = Path.of("/usr/bin/script");

  @TempDir Path folder;

  @Test
  void tenMillionRecordsFitASmallHeapWithProgressOnATerminal() throws IOException {
    writeTrace(folder.resolve("large.jsonl"));
    List<String> command =
        new ArrayList<>(
            List.of(
                Jdk.current().tool("java").toString(),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-jar",
                Project.AGENT.toString(),
                "report",
                "large.jsonl",
                "-o",
                "large.html"));
    boolean terminal = Files.isExecutable(SCRIPT) && System.getProperty("os.name").equals("Linux");
    if (terminal) {
      command =
          List.of(SCRIPT.toString(), "-qec", "'" + String.join("' '", command) + "'", "/dev/null");
    }

    Result result =
        Child.start(new ProcessBuilder(command).directory(folder.toFile())).finish().succeeded();

    assertThat(result.stdout())
        .contains("4,000,000 publications, 6,000,000 deliveries, 200 listeners");
    assertThat(Files.size(folder.resolve("large.html"))).isLessThan(1_000_000);
    assertThat(folder.resolve("large.html"))
        .content()
        .as("the slowest, which is the last")
        .contains("\"focus\":9999996,\"size\":4");
    assumeTrue(terminal, "script from util-linux supplies the terminal");
    assertThat(result.stdout()).containsPattern("Reading the trace: \\d+%");
  }

  /** A fifth of the records wait in vain for a parent, as they do after a gap. */
  private static void writeTrace(Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      for (long id = 1; id < 10_000_000; id += 5) {
        for (int i = 1; i <= 3; i++) {
          out.write(Traces.delivery(id + i, id, "E", "L" + (id / 5 + i) % 200) + "\n");
        }
        out.write(Traces.publish(id, "E") + "\n");
        out.write(
            "{\"type\":\"publish\",\"id\":"
                + (id + 4)
                + ",\"parent\":"
                + (id + 10_000_000)
                + ",\"event\":\"F\",\"thread\":\"#"
                + id
                + "\"}\n");
      }
    }
  }
}
