package shop;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import javax.sql.DataSource;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Listeners that do not fit into the transaction of {@code durable=}, and publishers that it could
 * harm.
 */
@EnableTransactionManagement
public class Corners {
  private static final Semaphore DONE = new Semaphore(0);
  private static JdbcTemplate jdbc;
  private static TransactionTemplate transaction;

  public record Task(String name) {}

  public record Isolated() {}

  public record Resumed() {}

  public static class Listeners {
    @EventListener
    public void on(Task task) {
      try {
        switch (task.name()) {
          case "duplicate" -> jdbc.update("INSERT INTO orders VALUES (1), (1)");
          case "caught" ->
              transaction.executeWithoutResult(
                  status -> {
                    throw new IllegalStateException("inner");
                  });
          case "rolled back" ->
              jdbc.execute((ConnectionCallback<?>) Corners::rollBackAsADeadlockDoes);
          default -> System.out.println("heard " + task.name());
        }
      } catch (RuntimeException handled) {
        System.out.println("handled " + task.name());
      }
      DONE.release();
    }

    @EventListener
    @Transactional(isolation = Isolation.SERIALIZABLE)
    public void on(Isolated event) {
      System.out.println(
          "level " + jdbc.execute((ConnectionCallback<?>) Connection::getTransactionIsolation));
      DONE.release();
    }

    @EventListener
    public CompletableFuture<Void> resume(Resumed event) {
      return CompletableFuture.runAsync(DONE::release);
    }
  }

  private static Object rollBackAsADeadlockDoes(Connection connection) throws SQLException {
    jdbc.update("INSERT INTO noted VALUES (1)");
    connection.rollback();
    return jdbc.update("INSERT INTO noted VALUES (2)");
  }

  public static void main(String[] arguments) throws Exception {
    DataSource source = new DriverManagerDataSource(arguments[0]);
    DataSourceTransactionManager manager = new DataSourceTransactionManager(source);
    jdbc = new JdbcTemplate(source);
    transaction = new TransactionTemplate(manager);
    try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
      context.registerBean(DataSource.class, () -> source);
      context.registerBean(DataSourceTransactionManager.class, () -> manager);
      context.register(Corners.class, Listeners.class);
      context.refresh();
      for (Object event :
          List.of(new Task(arguments[1]), new Task("caught"), new Isolated(), new Resumed())) {
        context.publishEvent(event);
      }
      DONE.acquire(6);

      TransactionTemplate other =
          new TransactionTemplate(
              new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));
      transaction.executeWithoutResult(
          outer ->
              other.executeWithoutResult(
                  inner -> {
                    context.publishEvent(new Task("an inner rollback"));
                    inner.setRollbackOnly();
                  }));
      other.setReadOnly(true);
      transaction.executeWithoutResult(
          outer -> {
            jdbc.update("INSERT INTO orders VALUES (2)");
            other.executeWithoutResult(inner -> context.publishEvent(new Task("an inner read")));
            outer.setRollbackOnly();
          });
      DONE.acquire();
    }
  }
}
