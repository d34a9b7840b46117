package bench;

import static java.util.Objects.requireNonNull;

import bench.Measurement.Sample;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Measures the chosen rows and prints them as Markdown. */
public final class Main {
  /** A process's start varies more than a warm loop, and costs less to repeat. */
  private static final int PROCESS_RUNS_PER_ROUND = 3;

  private Main() {}

  public static void main(String[] arguments) throws Exception {
    List<String> words = new ArrayList<>(List.of(arguments));
    boolean smoke = words.remove("--smoke");
    int rounds = smoke ? 1 : 3;
    int option = words.indexOf("--rounds");
    if (option >= 0 && option + 1 < words.size() && words.get(option + 1).matches("[1-9]\\d?")) {
      rounds = Integer.parseInt(words.get(option + 1));
      words.subList(option, option + 2).clear();
    }
    List<Row> rows =
        Table.rows().stream()
            .filter(row -> words.isEmpty() || words.stream().anyMatch(row.work()::contains))
            .toList();
    if (rows.isEmpty() || words.stream().anyMatch(word -> word.startsWith("-"))) {
      System.err.println(
          "Usage: scripts/bench [--rounds N] [--smoke] [WORD...], with words from these rows:");
      Table.rows().stream()
          .map(Row::work)
          .distinct()
          .forEach(work -> System.err.println("  " + work));
      System.exit(2);
    }
    Map<Measurement, List<Sample>> samples = measure(rows, rounds, smoke);
    System.out.println(
        "JDK "
            + Runtime.version()
            + ", "
            + Runtime.getRuntime().availableProcessors()
            + " cores\n\n"
            + Row.HEADER);
    for (Row row : rows) {
      System.out.println(
          row.render(
              median(requireNonNull(samples.get(row.ours()))),
              median(requireNonNull(samples.get(row.peer())))));
    }
  }

  /** In rounds, so that a slow minute of the machine falls on us and the peers alike. */
  private static Map<Measurement, List<Sample>> measure(List<Row> rows, int rounds, boolean smoke)
      throws Exception {
    Map<Measurement, List<Sample>> samples = new LinkedHashMap<>();
    for (Row row : rows) {
      samples.putIfAbsent(row.ours(), new ArrayList<>());
      samples.putIfAbsent(row.peer(), new ArrayList<>());
    }
    for (int pass = 0; pass < (smoke ? 1 : rounds * PROCESS_RUNS_PER_ROUND); pass++) {
      for (Map.Entry<Measurement, List<Sample>> each : samples.entrySet()) {
        if (each.getKey() instanceof Whole || pass % PROCESS_RUNS_PER_ROUND == 0) {
          Sample sample = each.getKey().take(smoke);
          each.getValue().add(sample);
          System.err.println(each.getKey() + ": " + Row.time(sample));
        }
      }
    }
    return samples;
  }

  /** Of each figure on its own; but for dropped records the worst run counts. */
  private static Sample median(List<Sample> samples) {
    Map<String, Double> extra = new HashMap<>();
    for (String name : samples.get(0).extra().keySet()) {
      List<Double> values =
          samples.stream().map(sample -> Row.Goal.extra(sample, name)).sorted().toList();
      extra.put(
          name, values.get(name.equals(Sample.DROPPED) ? values.size() - 1 : values.size() / 2));
    }
    return new Sample(
        samples.stream().map(Sample::nanos).sorted().toList().get(samples.size() / 2), extra);
  }
}
