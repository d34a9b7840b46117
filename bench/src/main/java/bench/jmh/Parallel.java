package bench.jmh;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Threads that publish to the same ten listeners, which count in each thread's own event. */
@State(Scope.Benchmark)
public class Parallel {
  private static final int LISTENERS = 10;

  private final List<Consumer<Tally>> listeners = new ArrayList<>();

  /** One thread's event. JMH pads it, so no two share a cache line. */
  @State(Scope.Thread)
  public static class Tally {
    long published;
    long heard;

    @TearDown
    public void check() {
      Counter.check(heard, LISTENERS * published);
    }
  }

  static final class Left {
    @EventListener
    void on(Tally tally) {
      tally.heard++;
    }
  }

  static final class Right {
    @EventListener
    void on(Tally tally) {
      tally.heard++;
    }
  }

  /** The agent registers them. */
  @Setup
  public void open() {
    for (int i = 0; i < LISTENERS; i++) {
      listeners.add(i % 2 == 0 ? new Left()::on : new Right()::on);
    }
  }

  @Benchmark
  public void publish(Tally tally) {
    Events.publishEvent(tally);
    tally.published++;
  }

  /** Shares nothing, and so shows how far two threads can scale on this machine. */
  @Benchmark
  public void direct(Tally tally) {
    for (Consumer<Tally> listener : listeners) {
      listener.accept(tally);
    }
    tally.published++;
  }
}
