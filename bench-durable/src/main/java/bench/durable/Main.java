package bench.durable;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.ReleasedAgent;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.database.PostgresServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs each contestant in a JVM of its own, on a fresh database, and prints the table. */
public final class Main {
  private static final List<String> ROWS =
      List.of("mailer", "hung", "rate", "durable", "latency", "backlog");
  private static final Path TARGET = Project.ROOT.resolve("bench-durable/target");
  private static final String TABLE = "eventweaver_outbox";

  /** Modulith's ways to complete a publication, and the rows that are not complete in each. */
  private static final Map<String, String> COMPLETIONS =
      Map.of(
          "DELETE",
          "event_publication",
          "UPDATE",
          "event_publication WHERE completion_date IS NULL",
          "ARCHIVE",
          "event_publication");

  private final PostgresServer server = new PostgresServer();
  private final int shrink;
  private final int rounds;

  private interface Contestant {
    double run() throws IOException;
  }

  private Main(boolean smoke) throws IOException {
    shrink = smoke ? 50 : 1;
    rounds = smoke ? 1 : 3;
  }

  public static void main(String[] arguments) throws IOException {
    List<String> words = new ArrayList<>(List.of(arguments));
    boolean smoke = words.remove("--smoke");
    if (!ROWS.containsAll(words)) {
      System.err.println(
          "Usage: scripts/bench outbox [--smoke] [" + String.join("] [", ROWS) + "]");
      System.exit(2);
    }
    Main main = new Main(smoke);
    System.out.println("| Work | Against | Target | Result |\n|---|---|---|---|");
    for (String row : words.isEmpty() ? ROWS : words) {
      switch (row) {
        case "mailer" -> main.mailer();
        case "hung" ->
            main.latency(
                "hung", "A healthy listener beside one that hangs, from commit to listener", 50);
        case "rate" -> main.rate();
        case "durable" -> main.durable();
        case "latency" -> main.latency("latency", "From commit to listener, when idle", 5);
        default -> main.backlog();
      }
    }
  }

  private void mailer() throws IOException {
    Map<String, double[]> rates =
        inTurns(
            Map.of(
                "ours",
                () -> ours(Project.AGENT, "outbox", "mailer", 10_000)[0],
                "as written",
                () -> run(jvm(false), TABLE, "mailer", 10_000)[0]));
    compare(
        "Ten publishers and a 200 ms mailer under `outbox=`, mails a second",
        rates,
        "as written",
        4);
  }

  private void rate() throws IOException {
    Map<String, Contestant> all = new HashMap<>();
    all.put("ours", () -> ours(Project.AGENT, "outbox", "rate", 4_000)[0]);
    all.put("db-scheduler", () -> run(jvm(false), Scheduled.TABLE, "rate", 4_000)[0]);
    COMPLETIONS.forEach(
        (mode, pending) -> all.put("Modulith, " + mode, () -> modulith(mode, pending)));
    Map<String, double[]> rates = inTurns(all);
    String fastest =
        rates.keySet().stream()
            .filter(name -> name.startsWith("Modulith"))
            .max(Comparator.comparingDouble(name -> median(requireNonNull(rates.get(name)))))
            .orElseThrow();
    String work = "Quick listeners under `outbox=`, committed and delivered a second";
    compare(work, rates, fastest, 2);
    compare(work, rates, "db-scheduler", 1);
  }

  private void durable() throws IOException {
    Path released = ReleasedAgent.write(TARGET);
    compare(
        "The same under `durable=`",
        inTurns(
            Map.of(
                "ours",
                () -> ours(Project.AGENT, "durable", "rate", 4_000)[0],
                "0.2.0",
                () -> ours(released, "durable", "rate", 4_000)[0])),
        "0.2.0",
        0.8);
  }

  private void latency(String work, String title, int targetMillis) throws IOException {
    double millis = ours(Project.AGENT, "outbox", work, 500)[0];
    System.out.printf(
        Locale.ROOT,
        "| %s | | a median under %d ms | %.1f ms%s |%n",
        title,
        targetMillis,
        millis,
        verdict(millis < targetMillis));
  }

  private void backlog() throws IOException {
    double[] result = ours(Project.AGENT, "outbox", "backlog", 10_000);
    double speed = result[2] / result[0];
    double memory = result[3] / result[1];
    System.out.printf(
        Locale.ROOT,
        "| Draining %,d rows | %,d | the same rate and heap, within a tenth | %.2fx the speed, %.2fx the heap%s; %,.0f/s in %.1f MB against %,.0f/s in %.1f MB |%n",
        100_000 / shrink,
        10_000 / shrink,
        speed,
        memory,
        verdict(speed >= 0.9 && memory <= 1.1),
        result[2],
        result[3],
        result[0],
        result[1]);
  }

  /**
   * Each contestant's figure in each round. The order is reversed between rounds, since the
   * machine's speed drifts.
   */
  private Map<String, double[]> inTurns(Map<String, Contestant> contestants) throws IOException {
    Map<String, double[]> figures = new HashMap<>();
    List<Map.Entry<String, Contestant>> order =
        new ArrayList<>(new TreeMap<>(contestants).entrySet());
    for (int round = 0; round < rounds; round++) {
      for (Map.Entry<String, Contestant> each : order) {
        double figure = each.getValue().run();
        figures.computeIfAbsent(each.getKey(), unused -> new double[rounds])[round] = figure;
        System.err.printf(Locale.ROOT, "%s: %,.0f a second%n", each.getKey(), figure);
      }
      Collections.reverse(order);
    }
    return figures;
  }

  private void compare(String work, Map<String, double[]> rates, String peer, double target) {
    double[] ours = requireNonNull(rates.get("ours"));
    double[] theirs = requireNonNull(rates.get(peer));
    double[] ratios =
        IntStream.range(0, rounds)
            .mapToDouble(round -> ours[round] / theirs[round])
            .sorted()
            .toArray();
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | at least %.1fx | %.2fx (%.2f to %.2f)%s; %,.0f/s against %,.0f/s |%n",
        work,
        peer,
        target,
        median(ratios),
        ratios[0],
        ratios[rounds - 1],
        verdict(median(ratios) >= target),
        median(ours),
        median(theirs));
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  /** Each event has a key of its own, so that they run in parallel as the peers' do. */
  private double[] ours(Path agent, String mode, String work, int amount) throws IOException {
    return run(
        jvm(false)
            .flags("-javaagent:" + agent + "=" + mode + "=bench.durable.Listeners*,key=customer"),
        TABLE,
        work,
        amount);
  }

  private double modulith(String mode, String pending) throws IOException {
    return run(
        jvm(true)
            .flags(
                "-Dspring.modulith.events.jdbc.schema-initialization.enabled=true",
                "-Dspring.modulith.events.completion-mode=" + mode),
        pending,
        "rate",
        4_000)[0];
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

  private double[] run(Jvm jvm, String pending, String work, int amount) {
    Result result =
        jvm.start(Orders.class.getName(), pending, work, "" + amount / shrink).finish().succeeded();
    if (!result.errors("eventweaver").isEmpty()) {
      throw new IllegalStateException("The agent has complained:\n" + result);
    }
    String line =
        result.out().stream().filter(each -> each.startsWith("result ")).findFirst().orElseThrow();
    return Arrays.stream(line.split(" ")).skip(1).mapToDouble(Double::parseDouble).toArray();
  }

  private static String verdict(boolean met) {
    return met ? "" : " **missed**";
  }
}
