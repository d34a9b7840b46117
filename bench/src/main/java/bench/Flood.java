package bench;

import dev.eventweaver.testing.Child;
import java.util.ArrayList;
import java.util.List;

/** One run of {@link Flooding}. */
record Flood(int threads, boolean deferred) implements Measurement {

  @Override
  public Series series() {
    return Series.FLOODS;
  }

  @Override
  public boolean isRate() {
    return true;
  }

  @Override
  public Contestant enter(Effort effort, Shops shops) {
    return new SingleRun(() -> take(effort));
  }

  private Sample take(Effort effort) {
    List<String> flags = new ArrayList<>(List.of("-cp", System.getProperty("java.class.path")));
    if (deferred) {
      flags.add(Processes.agent("defer=bench.Flooding*"));
    }
    String amount = "" + effort.measure().toMillis();
    try (Child run =
        Processes.java(
            flags,
            Flooding.class.getName(),
            "" + threads,
            amount,
            "" + deferred,
            "" + effort.smoke())) {
      return Sample.ofRate(Double.parseDouble(run.finish().succeeded().stdout()));
    }
  }
}
