package bench;

import bench.Measurement.Sample;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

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
        page.check(rows.stream().filter(Main::isPublished).toList());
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
      Map<Row, String> published = new LinkedHashMap<>(results);
      published.keySet().removeIf(row -> !isPublished(row));
      page.fill(published);
    }
    System.exit(results.size() == rows.size() ? 0 : 1);
  }

  private static boolean isPublished(Row row) {
    return Table.published().stream().anyMatch(each -> each.name().equals(row.name()));
  }

  private static String usage() {
    StringBuilder usage = new StringBuilder("Rows:\n");
    Table.rows().forEach(row -> usage.append(Row.format("  %-18s%s\n", row.name(), row.work())));
    return usage
        + "Usage: scripts/bench [--no-build] [OPTION...] [ROW or part of one...]\n"
        + "       scripts/bench outbox [--smoke] [ROW...]   the outbox beside its peers\n"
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
    List<List<Measurement>> matches = matches(rows);
    matches.forEach(match -> match.forEach(each -> samples.put(each, new ArrayList<>())));
    // Two JVMs that run the same code can differ by more than a target allows, so each round has
    // new ones.
    for (int round = 0; round < Math.max(effort.rounds(), effort.starts()); round++) {
      try (Shops shops = new Shops(effort)) {
        for (List<Measurement> match : matches) {
          if (round < match.get(0).series().rounds(effort)) {
            play(match, shops);
            Collections.reverse(match);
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

  /** The measurements that take turns: those that rows compare, directly or through a third. */
  private static List<List<Measurement>> matches(List<Row> rows) {
    List<List<Measurement>> matches = new ArrayList<>();
    for (Row row : rows) {
      List<Measurement> pair = List.of(row.ours(), row.peer());
      List<List<Measurement>> linked =
          matches.stream().filter(match -> !Collections.disjoint(match, pair)).toList();
      matches.removeAll(linked);
      Set<Measurement> joined = new LinkedHashSet<>();
      linked.forEach(joined::addAll);
      joined.addAll(pair);
      matches.add(new ArrayList<>(joined));
    }
    matches.sort(Comparator.comparing(match -> match.get(0).series()));
    return matches;
  }

  /** To and fro, so that a drift of the machine falls on us and the peers alike. */
  private void play(List<Measurement> match, Shops shops) throws IOException {
    Map<Measurement, Contestant> entered = new LinkedHashMap<>();
    try {
      for (Measurement each : match) {
        entered.put(each, each.enter(effort, shops));
      }
      entered.forEach((each, contestant) -> attempt(each, taken -> contestant.prepare()));
      entered.forEach((each, contestant) -> attempt(each, taken -> contestant.resume()));
      List<Map.Entry<Measurement, Contestant>> order = new ArrayList<>(entered.entrySet());
      for (int turn = 0; turn < match.get(0).series().turns(effort); turn++) {
        order.forEach(each -> attempt(each.getKey(), taken -> each.getValue().turn()));
        Collections.reverse(order);
      }
      entered.forEach((each, contestant) -> attempt(each, taken -> note(each, contestant, taken)));
    } finally {
      for (Contestant contestant : entered.values()) {
        contestant.close();
      }
    }
  }

  private static void note(Measurement measurement, Contestant contestant, List<Sample> taken)
      throws Exception {
    Sample sample = contestant.result();
    taken.add(sample);
    System.err.println(measurement + ": " + Row.show(measurement, List.of(sample)));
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
