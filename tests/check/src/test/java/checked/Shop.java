package checked;

import checked.Listeners.Counted;
import checked.Listeners.Doomed;
import checked.Listeners.Draft;
import checked.Listeners.NoTransaction;
import checked.Listeners.Placed;
import checked.Listeners.Vetoed;
import checked.Listeners.WithDetached;
import checked.Listeners.WithEntity;
import checked.Listeners.WithProxy;
import checked.Listeners.WithRequest;
import checked.Listeners.WithTags;
import io.micrometer.context.ContextRegistry;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.hibernate.Hibernate;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.slf4j.MDC;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.annotation.RequestScope;
import org.springframework.web.context.request.RequestContextHolder;

/**
 * A Boot application with JPA. A request answers with all that it saw, Hibernate's SQL included.
 */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableAsync
@Import({Shop.Front.class, Shop.Checkout.class, Shop.Basket.class, Listeners.class})
public class Shop {
  static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  static final ThreadLocal<String> REGISTERED = new ThreadLocal<>();
  static final String BROKER = "broker";
  private static final List<String> NOTES = new CopyOnWriteArrayList<>();

  record Quiet() {}

  static void note(Object... seen) {
    NOTES.add(Arrays.toString(seen));
  }

  public static class Statements implements StatementInspector {
    @Override
    public String inspect(String sql) {
      note(sql);
      return sql;
    }
  }

  @RequestScope
  public static class Basket {
    public void add() {}
  }

  public static class Checkout {
    @Autowired Customers customers;
    @Autowired ApplicationEventPublisher events;
    private int orders;

    @Transactional
    public void place(Customer detached) {
      Customer buyer = customers.load(1);
      buyer.rename("buyer " + System.nanoTime());
      Customer proxy = customers.getReferenceById(6L);
      events.publishEvent(new Placed("hunter2"));
      events.publishEvent(new WithEntity(List.of(buyer)));
      events.publishEvent(new WithProxy(proxy));
      events.publishEvent(new Listeners.WithLazyPart(customers.load(9)));
      events.publishEvent(new WithTags(buyer.tags()));
      events.publishEvent(new WithDetached(detached));
      events.publishEvent(new WithRequest(RequestContextHolder.getRequestAttributes()));
      events.publishEvent(new Counted(this));
      orders++;
      Draft draft = new Draft();
      events.publishEvent(draft);
      note("loaded", Hibernate.isInitialized(proxy), Hibernate.isInitialized(buyer.tags()));
      note(draft.status, orders > 0);
    }

    @Transactional
    public void publish(Object event) {
      events.publishEvent(event);
    }
  }

  @RestController
  static class Front {
    @Autowired Checkout checkout;
    @Autowired Customers customers;
    @Autowired ApplicationEventPublisher events;

    @GetMapping("/order")
    String order() {
      NOTES.clear();
      TENANT.set("acme");
      REGISTERED.set("registered");
      MDC.put("request", "first");
      SecurityContextHolder.getContext()
          .setAuthentication(new TestingAuthenticationToken("ann", ""));
      TransactionSynchronizationManager.bindResource(BROKER, new Object());
      try {
        checkout.place(customers.load(7));
        checkout.publish(new Doomed());
        events.publishEvent(new NoTransaction());
        checkout.publish(new Vetoed());
      } catch (IllegalStateException veto) {
        note("vetoed");
      } finally {
        TransactionSynchronizationManager.unbindResource(BROKER);
        SecurityContextHolder.clearContext();
        MDC.clear();
        REGISTERED.remove();
        TENANT.remove();
      }
      return String.join("\n", NOTES);
    }
  }

  public static void main(String[] arguments) throws IOException {
    ContextRegistry.getInstance().registerThreadLocalAccessor("registered", REGISTERED);
    try (var context =
        SpringApplication.run(
            Shop.class,
            "--server.address=127.0.0.1",
            "--server.port=0",
            "--logging.level.root=warn",
            "--spring.jpa.open-in-view=false",
            "--spring.jpa.properties.hibernate.session_factory.statement_inspector="
                + Statements.class.getName())) {
      JdbcTemplate database = context.getBean(JdbcTemplate.class);
      database.execute("create table stock (id int primary key, quantity int)");
      database.execute("create table audit (what int)");
      database.execute("insert into stock values (1, 100), (2, 100)");
      for (long id = 1; id <= 9; id++) {
        Customer customer = new Customer(id, "customer");
        customer.tags().add("tag");
        context.getBean(Customers.class).save(customer);
      }
      System.out.println("port=" + context.getEnvironment().getProperty("local.server.port"));
      System.in.readAllBytes();
    }
  }
}
