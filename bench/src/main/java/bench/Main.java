package bench;

import bench.Measurement.Sample;
import bench.Measurement.Series;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Measures the chosen rows and prints them as Markdown. */
public final class Main {
  private static final String COLUMN = "JDK " + Runtime.version().feature();

  private final Effort effort;

  /** A measurement that fails is taken out, so that it costs the run only its own rows. */
  private final Map<Measurement, List<Sample>> samples = new HashMap<>();

  private Main(Effort effort) {
    this.effort = effort;
  }

  public static void main(String[] arguments) throws IOException {
    List<String> words = new ArrayList<>(List.of(arguments));
    Effort effort;
    List<Row> rows;
    Page page;
    try {
      effort = Effort.takeFrom(words);
      String into = Effort.take(words, "--into", "[^-].*", "a Markdown file");
      rows = choose(words);
      page = into.isEmpty() ? null : new Page(Path.of(into), COLUMN);
      if (page != null) {
        page.check(rows);
      }
    } catch (IllegalArgumentException wrong) {
      System.err.println(usage() + wrong.getMessage());
      System.exit(2);
      return;
    }
    Map<Row, String> results = new Main(effort).measure(rows);
    int cores = Runtime.getRuntime().availableProcessors();
    System.out.println("JDK " + Runtime.version() + ", " + cores + " cores\n");
    System.out.println(Row.HEADER + " " + COLUMN + " |\n|---|---|---|---|---|");
    for (Row row : rows) {
      System.out.println(row.head() + " " + results.getOrDefault(row, "**failed**") + " |");
    }
    if (page != null) {
      page.fill(results);
    }
    System.exit(results.size() == rows.size() ? 0 : 1);
  }

  private static String usage() {
    StringBuilder usage = new StringBuilder("Rows:\n");
    Table.rows().forEach(row -> usage.append(Row.format("  %-18s%s\n", row.name(), row.work())));
    return usage
        + "Usage: scripts/bench [--no-build] [OPTION...] [ROW or part of one...]\n"
        + "       scripts/bench durable [ARGUMENT...]   the outbox beside Spring Modulith\n"
        + Effort.USAGE
        + "  --into FILE     also fills in this JDK's column of the table there\n";
  }

  private static List<Row> choose(List<String> words) {
    List<Row> all = Table.rows();
    List<Row> chosen = new ArrayList<>();
    for (String word : words) {
      List<Row> named = all.stream().filter(row -> row.name().equals(word)).toList();
      List<Row> like =
          all.stream().filter(row -> (row.name() + row.work()).contains(word)).toList();
      if (like.isEmpty()) {
        throw new IllegalArgumentException(
            word.equals("--help") ? "" : "There is no row or option \"" + word + "\".");
      }
      chosen.addAll(named.isEmpty() ? like : named);
    }
    return all.stream().filter(row -> words.isEmpty() || chosen.contains(row)).toList();
  }

  private Map<Row, String> measure(List<Row> rows) throws IOException {
    List<Measurement> all =
        rows.stream().flatMap(row -> Stream.of(row.ours(), row.peer())).distinct().toList();
    all.forEach(each -> samples.put(each, new ArrayList<>()));
    // Two JVMs that run the same code can differ by more than a target allows, so shops are
    // renewed.
    for (int round = 0; round < effort.rounds(); round++) {
      try (Shops shops = new Shops(effort)) {
        for (Series series : Series.values()) {
          if (round == 0 || series.isOfShops()) {
            run(series, all.stream().filter(each -> each.series() == series).toList(), shops);
          }
        }
      }
    }
    Map<Row, String> results = new LinkedHashMap<>();
    for (Row row : rows) {
      List<Sample> our = samples.get(row.ours());
      List<Sample> their = samples.get(row.peer());
      if (our != null && their != null) {
        results.put(row, row.result(our, their));
      }
    }
    return results;
  }

  /** In rounds, to and fro, so that a drift of the machine falls on us and the peers alike. */
  private void run(Series series, List<Measurement> members, Shops shops) {
    List<Measurement> order = new ArrayList<>(members);
    order.forEach(each -> attempt(each, taken -> each.prepare(effort, shops)));
    for (int round = 0; round < series.rounds(effort); round++) {
      for (Measurement each : order) {
        attempt(
            each,
            taken -> {
              Sample sample = each.take(effort, shops);
              taken.add(sample);
              System.err.println(each + ": " + Row.show(each, List.of(sample)));
            });
      }
      Collections.reverse(order);
    }
  }

  private interface Step {
    void run(List<Sample> taken) throws Exception;
  }

  private void attempt(Measurement measurement, Step step) {
    List<Sample> taken = samples.get(measurement);
    try {
      if (taken != null) {
        step.run(taken);
      }
    } catch (Exception | AssertionError failure) {
      samples.remove(measurement);
      System.err.print(measurement + " failed: ");
      failure.printStackTrace(System.err);
    }
  }
}
