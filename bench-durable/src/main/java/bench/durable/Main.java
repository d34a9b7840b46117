package bench.durable;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.database.PostgresServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Runs each contestant in a JVM of its own, on a fresh database, and prints the table. */
public final class Main {
  private static final List<String> ROWS = List.of("rate", "latency", "backlog");
  private static final Path TARGET = Project.ROOT.resolve("bench-durable/target");

  /** Modulith's ways to complete a publication, and the rows that are not complete in each. */
  private enum Completion {
    DELETE("event_publication"),
    UPDATE("event_publication WHERE completion_date IS NULL"),
    ARCHIVE("event_publication");

    final String pending;

    Completion(String pending) {
      this.pending = pending;
    }
  }

  private final PostgresServer server = new PostgresServer();
  private final int shrink;

  private Main(boolean smoke) throws IOException {
    shrink = smoke ? 50 : 1;
  }

  public static void main(String[] arguments) throws IOException {
    List<String> words = new ArrayList<>(List.of(arguments));
    boolean smoke = words.remove("--smoke");
    if (!ROWS.containsAll(words)) {
      System.err.println("Usage: scripts/bench-durable [--smoke] [rate] [latency] [backlog]");
      System.exit(2);
    }
    Main main = new Main(smoke);
    System.out.println("| Work | Ours | Peer | Result | Target | |\n|---|---|---|---|---|---|");
    for (String row : words.isEmpty() ? ROWS : words) {
      switch (row) {
        case "rate" -> main.rate();
        case "latency" -> main.latency();
        default -> main.backlog();
      }
    }
  }

  private void rate() throws IOException {
    int events = 4_000;
    double ours = ours("rate", events)[0];
    double best = 0;
    Completion fastest = Completion.DELETE;
    for (Completion mode : Completion.values()) {
      double rate = modulith(mode, "rate", events)[0];
      System.err.printf(Locale.ROOT, "Modulith, %s: %,.0f a second%n", mode, rate);
      fastest = rate > best ? mode : fastest;
      best = Math.max(best, rate);
    }
    System.out.printf(
        Locale.ROOT,
        "| durable, committed and delivered | %,.0f a second | Modulith (%s) %,.0f a second | %.2fx the speed | at least 2.0x | %s |%n",
        ours,
        fastest,
        best,
        ours / best,
        verdict(ours >= 2 * best));
  }

  private void latency() throws IOException {
    double millis = ours("latency", 500)[0];
    System.out.printf(
        Locale.ROOT,
        "| durable, from commit to listener | %.1f ms | | the median, when idle | under 5 ms | %s |%n",
        millis,
        verdict(millis < 5));
  }

  private void backlog() throws IOException {
    double[] result = ours("backlog", 10_000);
    double speed = result[2] / result[0];
    double memory = result[3] / result[1];
    System.out.printf(
        Locale.ROOT,
        "| durable, a backlog of %,d rows | %,.0f a second, %.1f MB | %,d rows: %,.0f a second, %.1f MB | %.2fx the speed, %.2fx the heap | the same, within a tenth | %s |%n",
        100_000 / shrink,
        result[2],
        result[3],
        10_000 / shrink,
        result[0],
        result[1],
        speed,
        memory,
        verdict(speed >= 0.9 && memory <= 1.1));
  }

  /** Each event has a key of its own, so that they run in parallel as Modulith's do. */
  private double[] ours(String work, int events) throws IOException {
    Jvm jvm = jvm(false).agent("durable=bench.durable.Orders$Ledger,key=customer");
    return run(jvm, "eventweaver_outbox", work, events);
  }

  private double[] modulith(Completion mode, String work, int events) throws IOException {
    Jvm jvm =
        jvm(true)
            .flags(
                "-Dspring.modulith.events.jdbc.schema-initialization.enabled=true",
                "-Dspring.modulith.events.completion-mode=" + mode);
    return run(jvm, mode.pending, work, events);
  }

  private Jvm jvm(boolean withModulith) throws IOException {
    try (Stream<Path> jars = Files.list(TARGET.resolve("lib"))) {
      return Jvm.onCurrentJdk()
          .flags("-XX:TieredStopAtLevel=4", "-Xmx512m", "-Dlogging.level.root=WARN")
          .flags("-Dspring.datasource.url=" + server.newDatabase())
          .classPath(TARGET.resolve("classes"))
          .classPath(
              jars.filter(jar -> withModulith || !jar.toString().contains("spring-modulith"))
                  .sorted()
                  .toArray());
    }
  }

  private double[] run(Jvm jvm, String pending, String work, int events) {
    Result result =
        jvm.start(Orders.class.getName(), pending, work, "" + events / shrink).finish().succeeded();
    String line =
        result.out().stream().filter(each -> each.startsWith("result ")).findFirst().orElseThrow();
    return Arrays.stream(line.split(" ")).skip(1).mapToDouble(Double::parseDouble).toArray();
  }

  private static String verdict(boolean met) {
    return met ? "met" : "**missed**";
  }
}
