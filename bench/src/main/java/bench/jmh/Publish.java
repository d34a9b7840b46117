package bench.jmh;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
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

  /** Whether a {@code top} command watches this JVM. */
  @Param("false")
  boolean top;

  private final Tick tick = new Tick();
  private List<Counter> counters;
  private Consumer<Tick> publisher;
  private @Nullable Child watcher;
  private long published;

  @Setup
  public void open() {
    counters = Counter.some(listeners);
    publisher = bus.open(counters);
    if (top) {
      publish();
      watcher =
          Jvm.onCurrentJdk()
              .start(
                  "-jar",
                  Project.AGENT.toString(),
                  "top",
                  "" + ProcessHandle.current().pid(),
                  "-n",
                  "1000");
      watcher.await("");
    }
  }

  @Benchmark
  public void publish() {
    publisher.accept(tick);
    published++;
  }

  @TearDown
  public void check() {
    if (watcher != null) {
      watcher.await("Counter$A#on");
      watcher.close();
    }
    Counter.check(counters, published);
  }
}
