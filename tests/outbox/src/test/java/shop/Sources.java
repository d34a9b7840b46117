package shop;

import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.function.Consumer;
import javax.sql.DataSource;
import javax.transaction.UserTransaction;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Starts one context for each arrangement of data sources that it is given, and publishes there.
 */
public final class Sources {
  private Sources() {}

  public static class Witness {
    @EventListener
    public void on(String arrangement) {
      boolean moved = Thread.currentThread().getName().startsWith("eventweaver-outbox");
      System.out.println("heard " + arrangement + (moved ? "" : " as written"));
    }
  }

  public static void main(String[] arrangements) {
    for (String arrangement : arrangements) {
      try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
        context.register(Witness.class);
        Consumer<Runnable> around = arrange(arrangement, context);
        context.refresh();
        around.accept(() -> context.publishEvent(arrangement));
      }
    }
  }

  private static Consumer<Runnable> arrange(
      String arrangement, AnnotationConfigApplicationContext context) {
    DataSource first = memory("first");
    DataSource second = memory("second");
    switch (arrangement) {
      case "none" -> {
        return in(second, false);
      }
      case "none-rolled-back" -> {
        return in(second, true);
      }
      case "routing" -> context.registerBean("router", DataSource.class, () -> router(first));
      case "jta" -> {
        context.registerBean("first", DataSource.class, () -> first);
        context.registerBean(JtaTransactionManager.class, Sources::jta);
      }
      case "foreign" -> {
        context.registerBean("first", DataSource.class, () -> first);
        return in(second, false);
      }
      default -> {
        boolean primary = arrangement.equals("primary");
        context.registerBean("first", DataSource.class, () -> first, it -> it.setPrimary(primary));
        context.registerBean("second", DataSource.class, () -> second);
      }
    }
    return Runnable::run;
  }

  private static Consumer<Runnable> in(DataSource source, boolean rollBack) {
    return work ->
        new TransactionTemplate(new DataSourceTransactionManager(source))
            .executeWithoutResult(
                status -> {
                  work.run();
                  if (rollBack) {
                    status.setRollbackOnly();
                  }
                });
  }

  private static DataSource memory(String name) {
    return new DriverManagerDataSource("jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1");
  }

  private static DataSource router(DataSource target) {
    AbstractRoutingDataSource router =
        new AbstractRoutingDataSource() {
          @Override
          protected Object determineCurrentLookupKey() {
            return "tenant";
          }
        };
    router.setTargetDataSources(Map.of("tenant", target));
    return router;
  }

  private static JtaTransactionManager jta() {
    return new JtaTransactionManager(
        (UserTransaction)
            Proxy.newProxyInstance(
                Sources.class.getClassLoader(),
                new Class<?>[] {UserTransaction.class},
                (proxy, method, arguments) -> null));
  }
}
