package tested;

import java.lang.reflect.Method;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.TestContextManager;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;

/** A transactional test, run as JUnit's extension would run it. */
@ContextConfiguration
@Transactional
public class InTest {
  record Bare() {}

  record InService() {}

  @Configuration
  static class Application {
    private final DriverManagerDataSource source =
        new DriverManagerDataSource(
            "jdbc:h2:mem:test;INIT=create table if not exists audit (what int)");

    @Bean
    DataSourceTransactionManager transactionManager() {
      return new DataSourceTransactionManager(source);
    }

    @EventListener
    void bare(Bare event) {
      new JdbcTemplate(source).update("insert into audit values (1)");
    }

    @EventListener
    void inService(InService event) {
      new JdbcTemplate(source).update("insert into audit values (2)");
    }
  }

  @Autowired ApplicationEventPublisher events;
  @Autowired DataSourceTransactionManager manager;

  public void test() {
    events.publishEvent(new Bare());
    new TransactionTemplate(manager)
        .executeWithoutResult(status -> events.publishEvent(new InService()));
  }

  public static void main(String[] none) throws Exception {
    InTest instance = new InTest();
    Method method = InTest.class.getMethod("test");
    TestContextManager framework = new TestContextManager(InTest.class);
    framework.prepareTestInstance(instance);
    framework.beforeTestMethod(instance, method);
    instance.test();
    framework.afterTestMethod(instance, method, null);
  }
}
