package modulith;

import static kit.Journal.await;
import static kit.Journal.note;
import static kit.Journal.step;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import java.util.stream.Stream;
import kit.Database;
import kit.Erased;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Uses Modulith by name alone, as it is compiled against a Spring that is too old for that. */
@EnableAutoConfiguration
@Import(Shop.Listeners.class)
public class Shop {
  private static final Semaphore DONE = new Semaphore(0);
  private static volatile boolean broken = true;

  public record Placed(int number) {}

  /** Marks the one listener that is stored, if a property says so. */
  @Retention(RetentionPolicy.RUNTIME)
  @interface Stored {}

  public static class Listeners {
    @EventListener
    public void inline(Placed event) {
      note("inline");
    }

    @EventListener(condition = "#event.number() > 100")
    public void big(Placed event) {}

    @EventListener
    public void queued(Placed event) {
      note("queued");
      DONE.release();
    }

    @EventListener
    public void deferred(Placed event) {
      note("deferred");
      DONE.release();
    }

    @TransactionalEventListener(phase = TransactionPhase.AFTER_COMPLETION)
    public void completed(Placed event) {
      note("completed");
      DONE.release();
    }

    @Stored
    @Async
    @TransactionalEventListener
    public void stored(Placed event) {
      note("stored");
      if (broken) {
        throw new IllegalStateException("broken");
      }
    }

    @TransactionalEventListener
    public void unmarked(Placed event) {
      note("unmarked");
      DONE.release();
    }
  }

  @Bean
  ExecutorService taskExecutor() {
    return Executors.newSingleThreadExecutor(task -> new Thread(task, "pool"));
  }

  public static void main(String[] arguments) {
    try (var context = SpringApplication.run(Shop.class, arguments)) {
      context.publishEvent(new Erased<>("unheard"));
      context.publishEvent(new Erased.Box<>("unheard"));
      step(
          "published",
          () -> {
            context
                .getBean(TransactionTemplate.class)
                .executeWithoutResult(status -> context.publishEvent(new Placed(1)));
            await(DONE, 4);
            settle(context);
          });
      step(
          "resubmitted",
          () -> {
            Object multicaster = context.getBean("applicationEventMulticaster");
            Predicate<Object> all = row -> true;
            ReflectionUtils.invokeMethod(
                ClassUtils.getMethod(
                    multicaster.getClass(), "resubmitIncompletePublications", Predicate.class),
                multicaster,
                all);
            settle(context);
          });
    }
    broken = false;
    String[] again =
        Stream.concat(
                Stream.of(arguments),
                Stream.of("--spring.modulith.events.republish-outstanding-events-on-restart=true"))
            .toArray(String[]::new);
    try (var context = SpringApplication.run(Shop.class, again)) {
      step("restarted", () -> settle(context));
    }
  }

  private static void settle(ApplicationContext context) {
    Database.flush(context);
    note(
        "open "
            + context
                .getBean(JdbcTemplate.class)
                .queryForObject(
                    "select count(*) from event_publication where completion_date is null",
                    Integer.class));
  }
}
