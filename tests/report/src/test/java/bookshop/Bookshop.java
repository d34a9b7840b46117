package bookshop;

import java.util.concurrent.CountDownLatch;
import javax.sql.DataSource;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** A Spring application with something for each finding that a plain one cannot have. */
public final class Bookshop {
  private static final ThreadLocal<String> BRANCH = new ThreadLocal<>();
  private static final CountDownLatch POLLING = new CountDownLatch(1);
  private static final DataSource DATABASE =
      new DriverManagerDataSource("jdbc:h2:mem:books;DB_CLOSE_DELAY=-1");

  public record Opening() {}

  public record Sold(int book) {}

  public record Returned(int book) {}

  public record Audited() {}

  public record Closing() {}

  public static class Till {
    @EventListener
    public void refreshed(ContextRefreshedEvent event) {
      event.getApplicationContext().publishEvent(new Opening());
    }

    @EventListener
    public void loadPrices(Opening event) throws InterruptedException {
      work();
    }

    @EventListener
    public void thank(Sold event) throws InterruptedException {
      work();
    }

    @EventListener
    public void book(Sold event) throws InterruptedException {
      System.out.println("booked in " + BRANCH.get());
      work();
    }

    @EventListener
    public void reserve(Sold event) throws InterruptedException {
      new JdbcTemplate(DATABASE).update("insert into sold values (?)", event.book());
      work();
    }

    @EventListener
    public void wrap(Sold event) {}

    @EventListener
    public void count(Sold event) {}

    @EventListener
    public void count(Returned event) {}

    @EventListener
    public void poll(Closing event) throws InterruptedException {
      POLLING.countDown();
      new CountDownLatch(1).await();
    }
  }

  public static class Auditor {
    @EventListener
    public void audit(Audited event) throws InterruptedException {
      work();
    }
  }

  private Bookshop() {}

  /** The sleep stands for work. */
  private static void work() throws InterruptedException {
    Thread.sleep(20);
  }

  private static ApplicationContext open(String id, ApplicationContext parent, Class<?> bean) {
    AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    context.setId(id);
    context.setParent(parent);
    context.register(bean);
    context.refresh();
    return context;
  }

  public static void main(String[] arguments) throws InterruptedException {
    new JdbcTemplate(DATABASE).execute("create table sold (book int)");
    ApplicationContext shop = open("shop", null, Till.class);
    open("management", shop, Auditor.class).publishEvent(new Audited());
    BRANCH.set("Leeds");
    for (int i = 0; i < 3; i++) {
      Sold sold = new Sold(i);
      new TransactionTemplate(new DataSourceTransactionManager(DATABASE))
          .executeWithoutResult(
              transaction -> {
                shop.publishEvent(sold);
                if (sold.book() == 0) {
                  transaction.setRollbackOnly();
                }
              });
    }
    shop.publishEvent(new Returned(1));
    Thread poller = new Thread(() -> shop.publishEvent(new Closing()));
    poller.setDaemon(true);
    poller.start();
    POLLING.await();
    shop.publishEvent(new Returned(2));
  }
}
