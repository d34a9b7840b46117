package bench;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.EventListener;

/**
 * A Spring program that publishes faster than its listener can follow. It prints the publications a
 * second and the megabytes of heap still in use, and fails unless every event was delivered.
 */
public final class Flooding {
  private static final long SLOW_MILLIS = 20;
  private static final long STEP_MILLIS = 250;

  private final LongAdder published = new LongAdder();
  private final LongAdder delivered = new LongAdder();
  private final LongAdder moved = new LongAdder();

  /** The event. */
  public record Order(long id, long millis, Thread publisher) {}

  @EventListener
  void on(Order order) throws InterruptedException {
    if (order.millis() > 0) {
      Thread.sleep(order.millis());
    }
    if (!Thread.currentThread().equals(order.publisher())) {
      moved.increment();
    }
    delivered.increment();
  }

  /** Takes the threads, the milliseconds to measure or else the keys, deferred, and smoke. */
  public static void main(String[] arguments) throws InterruptedException {
    int threads = Integer.parseInt(arguments[0]);
    long amount = Long.parseLong(arguments[1]);
    Flooding flood;
    try (var context = new AnnotationConfigApplicationContext(Flooding.class)) {
      flood = context.getBean(Flooding.class);
      LongConsumer slow =
          id -> context.publishEvent(new Order(id, SLOW_MILLIS, Thread.currentThread()));
      // Enough of these are slow that the workers stay behind.
      LongConsumer keyed =
          id -> context.publishEvent(new Order(id, id % 100 / 99 * 25, Thread.currentThread()));
      double rate =
          threads == 0
              ? flood.keys(amount, keyed)
              : flood.sustain(threads, amount, Boolean.parseBoolean(arguments[3]), slow);
      System.gc();
      Runtime heap = Runtime.getRuntime();
      System.out.println(
          rate + " " + (double) (heap.totalMemory() - heap.freeMemory()) / (1 << 20));
    }
    if (flood.delivered.sum() != flood.published.sum()
        || (flood.moved.sum() > 0) != Boolean.parseBoolean(arguments[2])) {
      throw new IllegalStateException(
          flood.published
              + " published, "
              + flood.delivered
              + " delivered, "
              + flood.moved
              + " moved");
    }
  }

  private double keys(long count, LongConsumer publisher) {
    long start = System.nanoTime();
    for (long id = 0; id < count; id++) {
      publisher.accept(id);
      published.increment();
    }
    return count * 1e9 / (double) (System.nanoTime() - start);
  }

  private double sustain(int count, long millis, boolean smoke, LongConsumer publisher)
      throws InterruptedException {
    AtomicBoolean over = new AtomicBoolean();
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      threads.add(
          new Thread(
              () -> {
                // A smoke run does not fill the queues, which would take seconds to drain.
                do {
                  publisher.accept(0);
                  published.increment();
                } while (!over.get() && !smoke);
              }));
    }
    threads.forEach(Thread::start);
    awaitFullQueues();
    // Publishers are let in by bursts, and so it is the deliveries that are counted.
    long before = delivered.sum();
    long start = System.nanoTime();
    Thread.sleep(millis);
    double rate = (delivered.sum() - before) * 1e9 / (double) (System.nanoTime() - start);
    over.set(true);
    for (Thread thread : threads) {
      thread.join();
    }
    return rate;
  }

  /** They are full when the backlog has set no record for three steps. */
  private void awaitFullQueues() throws InterruptedException {
    long most = 0;
    int steady = 0;
    while (steady < 3) {
      Thread.sleep(STEP_MILLIS);
      long backlog = published.sum() - delivered.sum();
      steady = backlog > most + most / 20 ? 0 : steady + 1;
      most = Math.max(most, backlog);
    }
  }
}
