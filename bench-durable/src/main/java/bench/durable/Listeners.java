package bench.durable;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;

/** The listeners that every contestant runs. */
public class Listeners {
  static final Semaphore DELIVERED = new Semaphore(0);
  static final LongAdder MAILED = new LongAdder();
  static final CountDownLatch HOOKS_ANSWER = new CountDownLatch(1);
  static volatile CountDownLatch gate = new CountDownLatch(0);
  static volatile long enteredAt;

  private final JdbcTemplate jdbc;

  /** For the quick listener. */
  public record Placed(int id, String customer) {}

  /** For the slow one. */
  public record Mail(String customer) {}

  /** For the one that hangs. */
  public record Hook(String customer) {}

  Listeners(JdbcTemplate jdbc) {
    this.jdbc = jdbc;
  }

  /** These three are what Modulith's {@code @ApplicationModuleListener} stands for. */
  @Async
  @Transactional(propagation = Propagation.REQUIRES_NEW)
  @TransactionalEventListener
  public void book(Placed order) throws InterruptedException {
    book(jdbc, order.id());
  }

  static void book(JdbcTemplate jdbc, int id) throws InterruptedException {
    enteredAt = System.nanoTime();
    gate.await();
    jdbc.update("INSERT INTO booked VALUES (?)", id);
    DELIVERED.release();
  }

  @EventListener
  public void send(Mail mail) throws InterruptedException {
    Thread.sleep(200);
    MAILED.increment();
  }

  @EventListener
  public void call(Hook hook) throws InterruptedException {
    HOOKS_ANSWER.await();
  }
}
