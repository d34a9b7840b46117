package kit;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.sql.DataSource;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabase;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.support.TransactionTemplate;

/** H2 with transactions, and an executor for {@code @Async} whose one thread is called pool. */
@Configuration(proxyBeanMethods = false)
@EnableTransactionManagement
@EnableAsync
public class Database {
  @Bean
  EmbeddedDatabase dataSource() {
    return new EmbeddedDatabaseBuilder()
        .setType(EmbeddedDatabaseType.H2)
        .generateUniqueName(true)
        .build();
  }

  @Bean
  JdbcTemplate jdbc(DataSource source) {
    JdbcTemplate jdbc = new JdbcTemplate(source);
    jdbc.execute("create table items (id int)");
    return jdbc;
  }

  @Bean
  DataSourceTransactionManager transactionManager(DataSource source) {
    return new DataSourceTransactionManager(source);
  }

  @Bean
  TransactionTemplate transactions(PlatformTransactionManager manager) {
    return new TransactionTemplate(manager);
  }

  @Bean
  ExecutorService taskExecutor() {
    return Executors.newSingleThreadExecutor(task -> new Thread(task, "pool"));
  }

  /** Waits for all that the executor has been given. */
  public static void flush(ApplicationContext context) {
    CompletableFuture.runAsync(() -> {}, context.getBean(ExecutorService.class)).join();
  }

  /** Inserts a row and publishes an event in one transaction. */
  public static void publishIn(ApplicationContext context, Object event, boolean commit) {
    context
        .getBean(TransactionTemplate.class)
        .executeWithoutResult(
            status -> {
              context.getBean(JdbcTemplate.class).update("insert into items values (1)");
              context.publishEvent(event);
              Journal.note("published");
              if (!commit) {
                status.setRollbackOnly();
              }
            });
  }
}
