package bench.durable;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * The application that every contestant runs. Its arguments are the outbox's table, the work, and
 * how many events that takes.
 */
final class Orders {
  private static final int PUBLISHERS = 8;
  private static final Semaphore DELIVERED = new Semaphore(0);

  private static volatile CountDownLatch gate = new CountDownLatch(0);
  private static volatile long enteredAt;

  public record Placed(int id, String customer) {}

  @EnableAutoConfiguration
  @EnableAsync
  @Import(Ledger.class)
  static class Application {}

  public static class Ledger {
    private final JdbcTemplate jdbc;

    Ledger(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    /** These three are what Modulith's {@code @ApplicationModuleListener} stands for. */
    @Async
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    @TransactionalEventListener
    public void book(Placed order) throws InterruptedException {
      enteredAt = System.nanoTime();
      gate.await();
      jdbc.update("INSERT INTO booked VALUES (?)", order.id());
      DELIVERED.release();
    }
  }

  private final ConfigurableApplicationContext context = SpringApplication.run(Application.class);
  private final JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
  private final TransactionTemplate transaction = context.getBean(TransactionTemplate.class);
  private final AtomicInteger ids = new AtomicInteger();
  private final String outbox;

  private Orders(String outbox) {
    this.outbox = outbox;
    jdbc.execute("CREATE TABLE orders (id INT PRIMARY KEY); CREATE TABLE booked (id INT)");
  }

  public static void main(String[] arguments) throws InterruptedException {
    Orders orders = new Orders(arguments[0]);
    int events = Integer.parseInt(arguments[2]);
    switch (arguments[1]) {
      case "rate" -> {
        // On two cores the JIT compiler competes with the work for about this long.
        orders.rate(events * 4);
        System.out.println("result " + orders.rate(events));
      }
      case "latency" -> {
        orders.rate(events * 4);
        System.out.println("result " + orders.medianMillis(events));
      }
      default -> {
        orders.drain(events * 2);
        System.out.println("result " + orders.drain(events) + " " + orders.drain(events * 10));
      }
    }
    orders.verify();
    orders.context.close();
  }

  /** Events a second, from the first publication until the outbox is empty. */
  private double rate(int events) throws InterruptedException {
    long start = System.nanoTime();
    AtomicInteger left = new AtomicInteger(events);
    Runnable publisher =
        () -> {
          while (left.getAndDecrement() > 0) {
            transaction.executeWithoutResult(status -> place());
          }
        };
    List<Thread> threads = Stream.generate(() -> new Thread(publisher)).limit(PUBLISHERS).toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    awaitDelivered(events);
    return events * 1e9 / (System.nanoTime() - start);
  }

  /** From the start of the commit, which it therefore includes. */
  private double medianMillis(int events) throws InterruptedException {
    long[] nanos = new long[events];
    for (int i = 0; i < events; i++) {
      int at = i;
      transaction.executeWithoutResult(
          status -> {
            place();
            nanos[at] = System.nanoTime();
          });
      DELIVERED.acquire();
      nanos[i] = enteredAt - nanos[i];
      // Idle is what is measured.
      Thread.sleep(20);
    }
    awaitDelivered(0);
    Arrays.sort(nanos);
    return nanos[events / 2] / 1e6;
  }

  /** Rows a second, and the megabytes of live heap while the whole backlog waits. */
  private String drain(int events) throws InterruptedException {
    gate = new CountDownLatch(1);
    for (int stored = 0; stored < events; stored += 100) {
      transaction.executeWithoutResult(
          status -> {
            for (int i = 0; i < 100; i++) {
              place();
            }
          });
    }
    System.gc();
    long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    long start = System.nanoTime();
    gate.countDown();
    awaitDelivered(events);
    return events * 1e9 / (System.nanoTime() - start) + " " + heap / 1e6;
  }

  private void place() {
    int id = ids.incrementAndGet();
    jdbc.update("INSERT INTO orders VALUES (?)", id);
    context.publishEvent(new Placed(id, "customer " + id));
  }

  private void awaitDelivered(int events) throws InterruptedException {
    DELIVERED.acquire(events);
    while (!jdbc.queryForList("SELECT 1 FROM " + outbox + " LIMIT 1").isEmpty()) {
      LockSupport.parkNanos(5_000_000);
    }
  }

  private void verify() {
    List<Integer> booked = jdbc.queryForList("SELECT id FROM booked ORDER BY id", Integer.class);
    if (!booked.equals(jdbc.queryForList("SELECT id FROM orders ORDER BY id", Integer.class))) {
      throw new IllegalStateException("Not every order was booked exactly once.");
    }
  }
}
