package bench.jmh;

import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * Sustained deliveries to ten listeners on one worker thread, which keeps order for an executor
 * too. The time is that of one delivery, in bursts that end when the last listener has heard them.
 */
@State(Scope.Thread)
public class Queued {
  private static final int LISTENERS = 10;
  private static final int BURST = 10_000;

  @Param("CORE")
  Bus bus = Bus.CORE;

  /** Whether Spring's own executor moves the listeners; if not, the agent's rule does. */
  @Param("false")
  boolean executor;

  /** Whether the publisher may run deliveries itself while the worker is busy, as under defer. */
  @Param("false")
  boolean publisherHelps;

  private final ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
  private final Semaphore finished = new Semaphore(0);
  private final List<InOrder> listeners = new ArrayList<>();
  private Consumer<Object> publisher;
  private long published;

  /** The event. */
  public record Numbered(long number) {}

  /** Counts only what arrives in order. */
  public class InOrder {
    private final Thread publishing = Thread.currentThread();
    long count;
    long moved;

    @EventListener
    @org.springframework.context.event.EventListener
    public void on(Numbered event) {
      if (event.number() == count) {
        count++;
        moved += Thread.currentThread() == publishing ? 0 : 1;
      }
      if (event.number() % BURST == BURST - 1) {
        finished.release();
      }
    }
  }

  @Setup
  public void open() {
    for (int i = 0; i < LISTENERS; i++) {
      listeners.add(i % 2 == 0 ? new InOrder() : new InOrder() {});
    }
    pool.initialize();
    if (bus == Bus.CORE) {
      listeners.forEach(Events::register);
      publisher = Events::publishEvent;
      return;
    }
    GenericApplicationContext context = Bus.spring(listeners);
    context
        .getBean(SimpleApplicationEventMulticaster.class)
        .setTaskExecutor(executor ? pool : null);
    publisher = context::publishEvent;
  }

  @Benchmark
  @OperationsPerInvocation(BURST * LISTENERS)
  public void deliver() throws InterruptedException {
    for (int i = 0; i < BURST; i++) {
      publisher.accept(new Numbered(published++));
    }
    finished.acquire(LISTENERS);
  }

  @TearDown
  public void check() {
    pool.shutdown();
    listeners.forEach(listener -> Counter.check(listener.count, published));
    long moved = listeners.stream().mapToLong(listener -> listener.moved).sum();
    Counter.check(moved, publisherHelps ? moved : LISTENERS * published);
  }
}
