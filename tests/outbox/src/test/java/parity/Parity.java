package parity;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.EventListener;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Publishes to ordinary listeners under each ordinary set-up, and prints the mails. */
@EnableAutoConfiguration
@Import({Listeners.class, Parity.Counter.class})
public class Parity {
  private static final int POOL = 10;

  public record Viewed() {}

  /**
   * Under open-in-view, each request has a connection when it publishes, and the pool has no other.
   */
  @RestController
  public static class Counter {
    private final CyclicBarrier all = new CyclicBarrier(POOL);
    private final Buyers buyers;
    private final ApplicationEventPublisher events;

    Counter(Buyers buyers, ApplicationEventPublisher events) {
      this.buyers = buyers;
      this.events = events;
    }

    @GetMapping("/")
    public String view() throws Exception {
      buyers.findById(1);
      all.await();
      events.publishEvent(new Viewed());
      return "ok";
    }

    @EventListener
    public void on(Viewed viewed) {
      Listeners.MAILS.add("viewed");
    }
  }

  public static void main(String[] arguments) throws Exception {
    for (String setup :
        List.of("open-in-view", "replica", "schemas", "databases", "serializable")) {
      boolean web = setup.equals("open-in-view");
      SpringApplication application = new SpringApplication(Parity.class);
      application.addInitializers(
          (GenericApplicationContext context) ->
              context.registerBean(DataSource.class, () -> Setups.named(setup, arguments[0])));
      try (ConfigurableApplicationContext context =
          application.run(
              "--server.address=127.0.0.1",
              "--server.port=0",
              "--spring.jpa.hibernate.ddl-auto=" + (web ? "create" : "none"),
              "--spring.main.web-application-type=" + (web ? "servlet" : "none"))) {
        if (web) {
          Buyer buyer = new Buyer();
          buyer.id = 1;
          buyer.addresses.add("ann@example.com");
          context.getBean(Buyers.class).save(buyer);
          request(context.getEnvironment().getProperty("local.server.port"));
        }
        publish(context, setup);
      }
    }
    // The pools have threads of their own.
    System.exit(0);
  }

  private static void request(String port) throws InterruptedException {
    HttpClient client = HttpClient.newHttpClient();
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/")).build();
    Stream.generate(() -> client.sendAsync(request, HttpResponse.BodyHandlers.ofString()))
        .limit(POOL)
        .toList()
        .forEach(answer -> System.out.println("= " + answer.join().body()));
    print(POOL);
  }

  private static void publish(ConfigurableApplicationContext context, String setup)
      throws InterruptedException {
    JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
    TransactionTemplate transaction =
        new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
    Setups.TENANT.set("north");
    context.publishEvent(new Listeners.Ordered(setup + " alone"));
    print(4);
    for (boolean readOnly : new boolean[] {false, true}) {
      transaction.setReadOnly(readOnly);
      transaction.executeWithoutResult(
          status -> {
            jdbc.execute("SELECT 1");
            context.publishEvent(
                new Listeners.Ordered(setup + (readOnly ? " reading" : " writing")));
          });
      print(4);
    }
    Setups.TENANT.remove();
  }

  private static void print(int mails) throws InterruptedException {
    for (int i = 0; i < mails; i++) {
      System.out.println("= " + Listeners.MAILS.poll(30, TimeUnit.SECONDS));
    }
  }
}
