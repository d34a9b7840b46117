package faulty;

import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.slf4j.MDC;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.WebRequest;

/**
 * A Boot application with open-in-view, which sends itself one request for each scene. With an
 * argument, rules have moved its listeners.
 */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableAsync
@Import({Hotel.Desk.class, Listeners.class})
public class Hotel {
  static final Semaphore BEGUN = new Semaphore(0);
  static final Semaphore CHANGED = new Semaphore(0);
  static final Ledger MANUAL = new Ledger(false);
  static final Ledger AUTOMATIC = new Ledger(true);
  private static volatile boolean ruled;

  /** A database of its own, under plain JDBC. */
  static final class Ledger {
    final JdbcTemplate jdbc;
    final TransactionTemplate transactions;

    Ledger(boolean autoCommit) {
      HikariDataSource pool = new HikariDataSource();
      pool.setJdbcUrl(
          "jdbc:h2:mem:" + autoCommit + ";INIT=create table if not exists ledger (what int)");
      pool.setAutoCommit(autoCommit);
      jdbc = new JdbcTemplate(pool);
      transactions = new TransactionTemplate(new DataSourceTransactionManager(pool));
    }

    void insert() {
      transactions.executeWithoutResult(status -> jdbc.update("insert into ledger values (1)"));
    }
  }

  @Bean
  ThreadPoolTaskExecutor taskExecutor() {
    ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutor();
    executor.setTaskDecorator(
        task -> {
          String value = Listeners.DECORATED.get();
          return () -> {
            Listeners.DECORATED.set(value);
            task.run();
          };
        });
    return executor;
  }

  @RestController
  static class Desk {
    @Autowired ApplicationEventPublisher events;
    @Autowired TransactionTemplate transactions;
    @Autowired ThreadPoolTaskExecutor executor;
    @Autowired Guests guests;

    @GetMapping("/{scene}")
    void play(@PathVariable String scene, WebRequest request) throws Exception {
      switch (scene) {
        case "early" ->
            transactions.executeWithoutResult(
                status -> {
                  events.publishEvent(new Listeners.Early());
                  BEGUN.acquireUninterruptibly(ruled ? 0 : 1);
                });
        case "undone" ->
            transactions.executeWithoutResult(
                status -> {
                  events.publishEvent(new Listeners.Undone());
                  status.setRollbackOnly();
                });
        case "won" -> {
          executor.execute(CHANGED::acquireUninterruptibly);
          commit(new Listeners.Won());
          CHANGED.release();
        }
        case "committed" -> commit(new Listeners.Committed());
        case "saving" -> commit(new Listeners.Saving());
        case "renaming" ->
            transactions.executeWithoutResult(
                status ->
                    events.publishEvent(new Listeners.Renaming(guests.findById(2L).orElseThrow())));
        case "jdbc" -> {
          MANUAL.transactions.executeWithoutResult(
              status -> events.publishEvent(new Listeners.ByJdbc()));
          AUTOMATIC.transactions.executeWithoutResult(
              status -> events.publishEvent(new Listeners.Restoring()));
        }
        case "context" -> publishInContext();
        case "draft" -> changeAfterPublishing();
        case "request" -> events.publishEvent(new Listeners.WithRequest(request));
        default -> {
          events.publishEvent(new Listeners.Greeted(guests.findById(1L).orElseThrow()));
          events.publishEvent(new Listeners.Arrived(guests.findById(1L).orElseThrow()));
        }
      }
      // The executor has one thread.
      executor.submit(() -> {}).get();
    }

    private void commit(Object event) {
      transactions.executeWithoutResult(status -> events.publishEvent(event));
    }

    private void publishInContext() {
      Listeners.TENANT.set("acme");
      Listeners.DECORATED.set("acme");
      MDC.put("request", "first");
      SecurityContextHolder.getContext()
          .setAuthentication(new TestingAuthenticationToken("ann", ""));
      events.publishEvent(new Listeners.Bare("hunter2"));
      SecurityContextHolder.clearContext();
      MDC.clear();
      Listeners.DECORATED.remove();
      Listeners.TENANT.remove();
    }

    private void changeAfterPublishing() {
      List<String> lines = new ArrayList<>();
      BEGUN.drainPermits();
      events.publishEvent(new Listeners.Draft(lines));
      BEGUN.acquireUninterruptibly(ruled ? 0 : 1);
      lines.add("late");
      CHANGED.release();
      events.publishEvent(new Listeners.Scratch(new ArrayList<>()));
    }
  }

  public static void main(String[] arguments) throws IOException {
    ruled = arguments.length > 0;
    try (var context =
        SpringApplication.run(
            Hotel.class,
            "--server.address=127.0.0.1",
            "--server.port=0",
            "--logging.level.root=warn")) {
      context.getBean(Guests.class).saveAll(List.of(new Guest(1), new Guest(2)));
      for (String scene :
          "early undone won committed saving renaming jdbc context draft request entity"
              .split(" ", -1)) {
        URI.create(
                "http://127.0.0.1:"
                    + context.getEnvironment().getProperty("local.server.port")
                    + "/"
                    + scene)
            .toURL()
            .openStream()
            .close();
      }
    }
  }
}
