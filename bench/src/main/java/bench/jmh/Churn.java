package bench.jmh;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/**
 * Listeners that the agent registers as they are constructed, and unregisters as they are closed.
 */
@State(Scope.Thread)
public class Churn {
  @Param("10000")
  int instances;

  private final Tick tick = new Tick();
  private long heard;
  private long expected;

  final class Session implements AutoCloseable {
    @EventListener
    void on(Tick event) {
      heard += event.weight;
    }

    @Override
    public void close() {}
  }

  /** For {@link #between}, that many listeners stay registered throughout. */
  @Setup
  public void open(BenchmarkParams benchmark) {
    if (benchmark.getBenchmark().endsWith("between")) {
      construct();
    }
  }

  private List<Session> construct() {
    return Stream.generate(Session::new).limit(instances).toList();
  }

  /** Constructs them all, publishes once, and closes them all. */
  @Benchmark
  public void lifetime() {
    List<Session> sessions = construct();
    Events.publishEvent(tick);
    sessions.forEach(Session::close);
    expected += instances;
  }

  /** One listener comes and goes around each publication. */
  @Benchmark
  public void between() {
    try (Session passing = new Session()) {
      Events.publishEvent(tick);
    }
    expected += instances + 1;
  }

  @TearDown
  public void check() {
    Counter.check(heard, expected);
  }
}
