package bench.durable;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * The application that every contestant runs. Its arguments are the outbox's table, the work, and
 * how many events that takes.
 */
final class Orders {
  private static final int PUBLISHERS = 8;
  private static final int MAIL_PUBLISHERS = 10;
  private static final int HUNG_STRANDS = 200;

  @EnableAutoConfiguration
  @EnableAsync
  @Import(Listeners.class)
  static class Application {}

  private final ConfigurableApplicationContext context = SpringApplication.run(Application.class);
  private final JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
  private final TransactionTemplate transaction = context.getBean(TransactionTemplate.class);
  private final AtomicInteger ids = new AtomicInteger();
  private final String outbox;
  private final @Nullable Scheduled scheduled;

  private Orders(String outbox) {
    this.outbox = outbox;
    jdbc.execute("CREATE TABLE orders (id INT PRIMARY KEY); CREATE TABLE booked (id INT)");
    scheduled = outbox.equals(Scheduled.TABLE) ? new Scheduled(jdbc, transaction) : null;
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
      case "mailer" -> {
        System.out.println("result " + orders.mailsPerSecond(events));
        // The backlog would take minutes.
        Runtime.getRuntime().halt(0);
      }
      case "latency", "hung" -> {
        orders.rate(events * 4);
        for (int i = 0; arguments[1].equals("hung") && i < HUNG_STRANDS; i++) {
          orders.context.publishEvent(new Listeners.Hook("customer " + i));
        }
        System.out.println("result " + orders.medianMillis(events));
        Listeners.HOOKS_ANSWER.countDown();
        orders.awaitDelivered(0);
      }
      default -> {
        orders.drain(events * 2);
        System.out.println("result " + orders.drain(events) + " " + orders.drain(events * 10));
      }
    }
    orders.verify();
    if (orders.scheduled != null) {
      orders.scheduled.stop();
    }
    orders.context.close();
  }

  /** Over so many milliseconds, after a warm-up of as many. The publishers never pause. */
  private double mailsPerSecond(int millis) throws InterruptedException {
    Runnable publisher =
        () -> {
          while (true) {
            transaction.executeWithoutResult(
                status -> context.publishEvent(new Listeners.Mail("customer " + insertOrder())));
          }
        };
    Stream.generate(() -> new Thread(publisher)).limit(MAIL_PUBLISHERS).forEach(Thread::start);
    Thread.sleep(millis);
    long before = Listeners.MAILED.sum();
    long start = System.nanoTime();
    Thread.sleep(millis);
    return (Listeners.MAILED.sum() - before) * 1e9 / (System.nanoTime() - start);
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
      Listeners.DELIVERED.acquire();
      nanos[i] = Listeners.enteredAt - nanos[i];
      // Idle is what is measured.
      Thread.sleep(20);
    }
    Arrays.sort(nanos);
    return nanos[events / 2] / 1e6;
  }

  /** Rows a second, and the megabytes of live heap while the whole backlog waits. */
  private String drain(int events) throws InterruptedException {
    Listeners.gate = new CountDownLatch(1);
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
    Listeners.gate.countDown();
    awaitDelivered(events);
    return events * 1e9 / (System.nanoTime() - start) + " " + heap / 1e6;
  }

  private int insertOrder() {
    int id = ids.incrementAndGet();
    jdbc.update("INSERT INTO orders VALUES (?)", id);
    return id;
  }

  private void place() {
    int id = insertOrder();
    if (scheduled != null) {
      scheduled.schedule(id);
    } else {
      context.publishEvent(new Listeners.Placed(id, "customer " + id));
    }
  }

  private void awaitDelivered(int events) throws InterruptedException {
    Listeners.DELIVERED.acquire(events);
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
