package dev.eventweaver.agent.output.report;

import static dev.eventweaver.agent.output.report.ReadingTest.flowOf;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.read.TraceException;
import dev.eventweaver.agent.output.report.write.FlowJson;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for any trace, tried on random ones. */
class ReadingPropertyTest {
  private static final String HEADER =
      "{\"type\":\"header\",\"version\":1,\"started\":\"2026-01-15T09:30:00Z\"}";
  private static final List<String> NAMES =
      List.of("a.Plain", "b.Café", "c.注文", "d.\ud83d\ude00", "e.Outer$Inner");
  private static final List<String> JUNK =
      List.of(
          "null",
          "-1",
          "0",
          "1e999",
          "9223372036854775807",
          "-99999999999999999",
          "99999999999999999",
          "[]",
          "{}",
          "[[1]]",
          "\"\"",
          "\"\\ud800\"",
          "true",
          "\n",
          "\0");

  @TempDir Path folder;

  private final List<String> records = new ArrayList<>();
  private final Map<String, Long> expectedEdges = new HashMap<>();
  private int lastId;

  static IntStream seeds() {
    return IntStream.range(0, 25);
  }

  /** Generates records as the agent writes them, and the edges that they should add up to. */
  private Random generate(int seed, int trees) {
    Random random = new Random(seed);
    for (int i = 0; i < trees; i++) {
      publish(random, "site" + random.nextInt(3), 0, lastId + 1, 0);
    }
    return random;
  }

  private void publish(Random random, String publisher, int parent, int root, int depth) {
    int id = ++lastId;
    String event = pick(random, NAMES);
    expectedEdges.merge(publisher + " > " + event, 1L, Long::sum);
    for (int i = random.nextInt(4); i > 0; i--) {
      int delivery = ++lastId;
      String listener = pick(random, NAMES) + "#on";
      expectedEdges.merge(event + " > " + listener, 1L, Long::sum);
      if (depth < 3 && random.nextInt(3) == 0) {
        publish(random, listener, delivery, root, depth + 1);
      }
      record(random, "delivery", delivery, id, root, event, "\"listener\":\"" + listener + "\"");
    }
    record(random, "publish", id, parent, root, event, "\"site\":\"" + publisher + "\"");
  }

  private void record(
      Random random, String type, int id, int parent, int root, String event, String more) {
    records.add(
        "{\"type\":\"%s\",\"id\":%d,\"parent\":%d,\"root\":%d,\"event\":\"%s\",%s,\"start\":%d,\"duration\":%d,\"outcome\":\"%s\"}"
            .formatted(
                type,
                id,
                parent,
                root,
                event,
                more,
                id,
                random.nextInt(1_000_000),
                random.nextInt(9) == 0 ? "failed" : "ok"));
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String text(String lineBreak) {
    return HEADER + lineBreak + String.join(lineBreak, records) + lineBreak + "{\"type\":\"end\"}";
  }

  private Path save(byte[] bytes) throws IOException {
    return Files.write(folder.resolve("t.jsonl"), bytes);
  }

  private String reportOn(byte[] bytes) throws IOException {
    StringWriter json = new StringWriter();
    FlowJson.write(flowOf(save(bytes)), json);
    return json.toString();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theGraphIsTheSameInAnyOrderOfRecords(int seed) throws IOException {
    Collections.shuffle(records, generate(seed, 50));
    Map<String, Long> edges = new HashMap<>();
    flowOf(save(text("\n").getBytes(UTF_8)))
        .graph()
        .edges()
        .forEach(
            edge ->
                edges.merge(
                    edge.from().name() + " > " + edge.to().name(),
                    edge.tally().count(),
                    Long::sum));

    assertThat(edges).isEqualTo(expectedEdges);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aFileGivesTheSameReportHoweverItWasSaved(int seed) throws IOException {
    Random random = generate(seed, 100);
    String lineBreak = pick(random, List.of("\n", "\r\n", "\r", "\r\r\n", " \n\n\t"));
    String resaved =
        pick(random, List.of("", "\ufeff"))
            + text(lineBreak)
            + pick(random, List.of("", lineBreak));

    assertThat(reportOn(resaved.getBytes(pick(random, List.of(UTF_8, UTF_16LE, UTF_16BE)))))
        .isEqualTo(reportOn(text("\n").getBytes(UTF_8)))
        .contains("\"warnings\":[]");
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aFileCutAnywhereKeepsItsWholeRecordsAndWarnsOnce(int seed) throws IOException {
    Random random = generate(seed, 20);
    byte[] whole = text("\n").getBytes(UTF_8);
    byte[] cut = Arrays.copyOf(whole, random.nextInt(HEADER.length(), whole.length));
    Flow flow = flowOf(save(cut));

    assertThat(flow.count(Node.Kind.EVENT) + flow.count(Node.Kind.LISTENER))
        .isEqualTo(new String(cut, UTF_8).lines().filter(records::contains).count());
    assertThat(flow.warnings()).singleElement().asString().contains("last moments");
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void damageGivesAReportInEveryFormatOrAOneLineError(int seed) throws IOException {
    Random random = generate(seed, 40);
    String damaged =
        Pattern.compile("(?<=:)[^,}]+")
            .matcher(text("\n"))
            .replaceAll(
                value ->
                    Matcher.quoteReplacement(
                        random.nextInt(15) == 0 ? pick(random, JUNK) : value.group()));
    byte[] bytes = damaged.getBytes(UTF_8);
    for (int i = 0; i < 10; i++) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    }

    try (Trace trace = new Trace(save(bytes), done -> {})) {
      Flow flow = Flow.of(trace, true);
      for (Format format : EnumSet.complementOf(EnumSet.of(Format.SARIF))) {
        format.write(flow, trace, Writer.nullWriter());
      }
      assertThat(flow.warnings()).anyMatch(warning -> warning.contains("damaged"));
    } catch (TraceException refused) {
      assertThat(refused.getMessage()).contains("t.jsonl").hasLineCount(1);
    }
  }
}
