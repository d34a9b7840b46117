package bench;

import bench.Measurement.Sample;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One line of the table: our measurement beside a peer's, and the target between them. A row that
 * has no peer gives its own measurement twice.
 */
record Row(
    String name, String work, Measurement ours, String peerName, Measurement peer, Goal goal) {
  static final String HEADER = "| Row | Work | Against | Target |";

  /** The cells under {@link #HEADER}. */
  String head() {
    return "| " + String.join(" | ", "`" + name + "`", work, peerName, goal.target()) + " |";
  }

  /** Compares round by round, since the machine's speed drifts, and gives the median. */
  String result(List<Sample> our, List<Sample> their) {
    double[] figures = byRound(our, their, goal.figure());
    StringBuilder cell = new StringBuilder(format(goal.number(), median(figures)) + goal.unit());
    if (figures.length > 1) {
      int outer = figures.length / 4;
      cell.append(" (" + format(goal.number(), figures[outer]))
          .append(" to " + format(goal.number(), figures[figures.length - 1 - outer]) + ")");
    }
    if (goal.margin() != null && !(median(byRound(our, their, goal.margin())) >= 0)) {
      cell.append(" **missed**");
    }
    return cell
        + "; "
        + show(ours, our)
        + (peer.equals(ours) ? "" : " against " + show(peer, their));
  }

  private static double[] byRound(
      List<Sample> our, List<Sample> their, ToDoubleBiFunction<Sample, Sample> figure) {
    return sorted(
        IntStream.range(0, our.size())
            .mapToDouble(round -> figure.applyAsDouble(our.get(round), their.get(round))));
  }

  private static double[] sorted(DoubleStream values) {
    return values.sorted().toArray();
  }

  private static double median(double[] sorted) {
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  static String show(Measurement measurement, List<Sample> samples) {
    double nanos = median(sorted(samples.stream().mapToDouble(Sample::nanos)));
    if (measurement.isRate()) {
      return format("%,.0f/s", 1e9 / nanos);
    }
    return nanos >= 1e6
        ? format("%,.0f ms", nanos / 1e6)
        : nanos >= 100 ? format("%,.0f ns", nanos) : format("%.1f ns", nanos);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is no dependency of this module.
  static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
