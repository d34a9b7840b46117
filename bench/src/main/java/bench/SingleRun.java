package bench;

import static java.util.Objects.requireNonNull;

import bench.Measurement.Sample;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** What cannot pause, and so has one turn a round. */
final class SingleRun implements Contestant {
  private final Callable<Sample> run;
  private @Nullable Sample sample;

  SingleRun(Callable<Sample> run) {
    this.run = run;
  }

  @Override
  public void turn() throws Exception {
    sample = run.call();
  }

  @Override
  public Sample result() {
    return requireNonNull(sample);
  }
}
