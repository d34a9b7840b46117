package bench;

import bench.Measurement.Sample;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** One line of the table: our measurement beside a peer's, and the target between them. */
record Row(String work, Measurement ours, String peerName, Measurement peer, Goal goal) {
  /**
   * What to make of the two samples.
   *
   * @param met null where there is no target
   */
  record Goal(
      String target,
      BiFunction<Sample, Sample, String> result,
      @Nullable BiPredicate<Sample, Sample> met) {
    static final Goal SPEED =
        new Goal("", (ours, peer) -> format("%.2fx the speed", peer.nanos() / ours.nanos()), null);
    static final Goal TIME =
        new Goal("", (ours, peer) -> format("%.2fx the time", ours.nanos() / peer.nanos()), null);

    static Goal speedAtLeast(double ratio) {
      return new Goal(
          format("at least %sx", ratio),
          SPEED.result,
          (ours, peer) -> peer.nanos() >= ratio * ours.nanos());
    }

    static Goal timeAtMost(double ratio) {
      return new Goal(
          format("at most %sx", ratio),
          TIME.result,
          (ours, peer) -> ours.nanos() <= ratio * peer.nanos());
    }

    static double extra(Sample sample, String name) {
      return sample.extra().getOrDefault(name, Double.NaN);
    }
  }

  static final String HEADER =
      "| Work | Ours | Peer | Result | Target | |\n|---|---|---|---|---|---|";

  String render(Sample our, Sample their) {
    String verdict = goal.met() == null ? "" : goal.met().test(our, their) ? "met" : "**missed**";
    return "| "
        + String.join(
            " | ",
            work,
            time(our),
            peerName + " " + time(their),
            goal.result().apply(our, their),
            goal.target(),
            verdict)
        + " |";
  }

  static String time(Sample sample) {
    double nanos = sample.nanos();
    return nanos >= 1e6
        ? format("%,.0f ms", nanos / 1e6)
        : nanos >= 100 ? format("%,.0f ns", nanos) : format("%.1f ns", nanos);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is no dependency of this module.
  static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
