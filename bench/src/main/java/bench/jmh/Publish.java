package bench.jmh;

import java.util.List;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One synchronous publication. */
@State(Scope.Thread)
public class Publish {
  @Param("CORE")
  Bus bus = Bus.CORE;

  @Param("10")
  int listeners;

  private final Tick tick = new Tick();
  private List<Counter> counters;
  private Consumer<Tick> publisher;
  private long published;

  @Setup
  public void open() {
    counters = Counter.some(listeners);
    publisher = bus.open(counters);
  }

  @Benchmark
  public void publish() {
    publisher.accept(tick);
    published++;
  }

  @TearDown
  public void check() {
    Counter.check(counters, published);
  }
}
