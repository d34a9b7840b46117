package shop;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** A Boot application that publishes in every state of a transaction. */
@EnableAutoConfiguration
@EnableAsync
@Import({Tour.Clerk.class, Tour.Auditor.class, Tour.Porter.class})
public class Tour {
  private static final Semaphore HEARD = new Semaphore(0);
  private static final Instant WHEN = Instant.parse("2026-01-02T03:04:05.123456789Z");
  private static final Price PRICE = new Price(new BigDecimal("1.10"), WHEN, "é😀\u0000'\ud800");

  public record Step(String name) {}

  public record Audited(int id) {}

  public record Met(Customer customer) {}

  public record Price(BigDecimal amount, Instant when, String note) {}

  public static class Rang extends ApplicationEvent {
    final List<Price> prices;

    Rang(Object source, List<Price> prices) {
      super(source);
      this.prices = prices;
    }
  }

  public static class Clerk {
    private final ApplicationEventPublisher publisher;

    Clerk(ApplicationEventPublisher publisher) {
      this.publisher = publisher;
    }

    @EventListener(condition = "#step.name() != 'unwanted'")
    public void on(Step step) {
      say(step.name());
      if (step.name().equals("committed")) {
        publisher.publishEvent(new Step("caused"));
      }
    }

    @EventListener
    public void on(Met met) {
      say("entity");
    }

    /** The annotation gives the bean a proxy, which this object is not. */
    @Transactional
    public Rang ring() {
      Rang rang = new Rang(this, List.of(PRICE));
      Porter.sent = rang;
      publisher.publishEvent(rang);
      return rang;
    }
  }

  /** As Spring's manual advises it. Its first attempt fails at the very end. */
  public static class Auditor {
    private final JdbcTemplate jdbc;
    private final AtomicBoolean failed = new AtomicBoolean();

    Auditor(JdbcTemplate jdbc) {
      this.jdbc = jdbc;
    }

    @Async
    @TransactionalEventListener
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    public void on(Audited event) {
      jdbc.update("INSERT INTO noted (id) VALUES (?)", event.id());
      if (!failed.getAndSet(true)) {
        throw new IllegalStateException("not yet");
      }
      say("audited");
    }
  }

  public static class Porter implements ApplicationListener<Rang> {
    static volatile Rang sent;

    @Override
    public void onApplicationEvent(Rang rang) {
      say(
          "rang "
              + (rang != sent
                  && rang.getSource() == sent.getSource()
                  && rang.getTimestamp() == sent.getTimestamp()
                  && rang.prices.equals(sent.prices)));
    }
  }

  private static ConfigurableApplicationContext context;

  private static void say(String what) {
    boolean moved = Thread.currentThread().getName().startsWith("eventweaver-outbox");
    System.out.println("heard " + what + (moved ? "" : " as written"));
    HEARD.release();
  }

  public static void main(String[] arguments) throws Exception {
    context = new SpringApplicationBuilder(Tour.class).web(WebApplicationType.NONE).run(arguments);
    JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
    publish("without a transaction");
    publish("unwanted");
    inTransaction(false, status -> publish("committed"));
    inTransaction(false, status -> rollBack(status, "rolled back"));
    inTransaction(true, status -> rollBack(status, "read-only and rolled back"));
    inTransaction(false, status -> jdbc.execute((ConnectionCallback<?>) Tour::underSavepoint));
    inTransaction(false, status -> publishLate());
    inTransaction(
        false,
        status -> {
          TransactionTemplate inner = template();
          inner.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
          inner.executeWithoutResult(own -> publish("inner"));
          rollBack(status, "outer");
        });
    readOnlyOnEveryConnection();
    inTransaction(false, status -> context.publishEvent(new Audited(7)));
    context.getBean(Clerk.class).ring();
    context.publishEvent(new Met(new Customer()));
    HEARD.acquire(12);
    context.close();
  }

  private static Object underSavepoint(Connection connection) throws SQLException {
    publish("before the savepoint");
    Savepoint savepoint = connection.setSavepoint();
    publish("under the savepoint");
    connection.rollback(savepoint);
    return null;
  }

  private static void publishLate() {
    TransactionSynchronizationManager.registerSynchronization(
        new TransactionSynchronization() {
          @Override
          public void afterCommit() {
            publish("in afterCommit");
          }

          @Override
          public void afterCompletion(int status) {
            publish("in afterCompletion");
          }
        });
  }

  /** The pool has two, so neither publisher can get another. */
  private static void readOnlyOnEveryConnection() throws InterruptedException {
    CyclicBarrier both = new CyclicBarrier(2);
    Runnable reader =
        () ->
            inTransaction(
                true,
                status -> {
                  context.getBean(JdbcTemplate.class).queryForList("SELECT id FROM noted");
                  try {
                    both.await();
                  } catch (Exception e) {
                    throw new IllegalStateException(e);
                  }
                  publish("read-only");
                });
    Thread other = new Thread(reader);
    other.start();
    reader.run();
    other.join();
  }

  private static void rollBack(TransactionStatus status, String step) {
    publish(step);
    status.setRollbackOnly();
  }

  private static void inTransaction(boolean readOnly, Consumer<TransactionStatus> work) {
    TransactionTemplate template = template();
    template.setReadOnly(readOnly);
    template.executeWithoutResult(work);
  }

  private static TransactionTemplate template() {
    return new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
  }

  private static void publish(String step) {
    context.publishEvent(new Step(step));
  }
}
