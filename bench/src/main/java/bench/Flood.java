package bench;

import dev.eventweaver.testing.Child;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One run of {@link Flooding}. With no threads it is the run of many keys. */
record Flood(int threads, boolean deferred) implements Measurement {
  static final Flood KEYS = new Flood(0, true);

  @Override
  public Series series() {
    return equals(KEYS) ? Series.ONCE : Series.FLOODS;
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
    if (equals(KEYS)) {
      flags.addAll(List.of("-Xmx128m", "-XX:+ExitOnOutOfMemoryError"));
    }
    if (deferred) {
      flags.add(Processes.agent("defer=bench.Flooding*" + (equals(KEYS) ? ",key=id" : "")));
    }
    String amount =
        equals(KEYS) ? effort.smoke() ? "10000" : "1000000" : "" + effort.measure().toMillis();
    try (Child run =
        Processes.java(
            flags,
            Flooding.class.getName(),
            "" + threads,
            amount,
            "" + deferred,
            "" + effort.smoke())) {
      String[] figures = run.finish().succeeded().stdout().split(" ", -1);
      return new Sample(
          1e9 / Double.parseDouble(figures[0]),
          Map.of(Sample.MEGABYTES, Double.parseDouble(figures[1])));
    }
  }
}
