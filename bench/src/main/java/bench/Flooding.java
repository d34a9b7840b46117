package bench;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.EventListener;

/**
 * A Spring program that publishes faster than its listener can follow. It prints the deliveries a
 * second, and fails unless every event was delivered.
 */
public final class Flooding {
  private static final long SLOW_MILLIS = 20;
  private static final long STEP_MILLIS = 250;

  private final LongAdder published = new LongAdder();
  private final LongAdder delivered = new LongAdder();
  private final LongAdder moved = new LongAdder();

  /** The event. */
  public record Order(Thread publisher) {}

  @EventListener
  void on(Order order) throws InterruptedException {
    Thread.sleep(SLOW_MILLIS);
    if (!Thread.currentThread().equals(order.publisher())) {
      moved.increment();
    }
    delivered.increment();
  }

  /** Takes the threads, the milliseconds to measure , deferred, and smoke. */
  public static void main(String[] arguments) throws InterruptedException {
    int threads = Integer.parseInt(arguments[0]);
    long amount = Long.parseLong(arguments[1]);
    Flooding flood;
    try (var context = new AnnotationConfigApplicationContext(Flooding.class)) {
      flood = context.getBean(Flooding.class);
      Runnable publisher = () -> context.publishEvent(new Order(Thread.currentThread()));
      System.out.println(
          flood.sustain(threads, amount, Boolean.parseBoolean(arguments[3]), publisher));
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

  private double sustain(int count, long millis, boolean smoke, Runnable publisher)
      throws InterruptedException {
    AtomicBoolean over = new AtomicBoolean();
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      threads.add(
          new Thread(
              () -> {
                // A smoke run does not fill the queues, which would take seconds to drain.
                do {
                  publisher.run();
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
