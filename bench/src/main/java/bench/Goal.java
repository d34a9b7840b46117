package bench;

import static bench.Row.format;

import bench.Measurement.Sample;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What to make of our sample and the peer's of the same round.
 *
 * @param number the format of the figure
 * @param margin at least 0 where the target is met; null where there is no target
 */
record Goal(
    String target,
    String number,
    String unit,
    ToDoubleBiFunction<Sample, Sample> figure,
    @Nullable ToDoubleBiFunction<Sample, Sample> margin) {
  static final Goal SPEED =
      new Goal("", "%.2f", "x the speed", (ours, peer) -> peer.nanos() / ours.nanos(), null);
  static final Goal TIME =
      new Goal("", "%.2f", "x the time", (ours, peer) -> ours.nanos() / peer.nanos(), null);
  static final Goal LONGER =
      new Goal("", "%+,.0f", " ms", (ours, peer) -> (ours.nanos() - peer.nanos()) / 1e6, null);

  static Goal speedAtLeast(double ratio) {
    return SPEED.meeting(
        format("at least %sx", ratio),
        (ours, peer) -> SPEED.figure.applyAsDouble(ours, peer) - ratio);
  }

  static Goal timeAtMost(double ratio) {
    return TIME.atMost(ratio, format("at most %sx", ratio));
  }

  Goal atMost(double limit, String words) {
    return meeting(words, (ours, peer) -> limit - figure.applyAsDouble(ours, peer));
  }

  Goal meeting(String words, ToDoubleBiFunction<Sample, Sample> by) {
    return new Goal(words, number, unit, figure, by);
  }
}
