package hotel;

import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.slf4j.MDC;
import org.springframework.aop.support.AopUtils;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Publishes entities and context while its context is stopped, and hears them after a start. Its
 * argument says which of the two.
 */
@EnableAutoConfiguration
@Import(Desk.class)
public class Hotel {
  /** How many each thread holds. */
  static final ThreadLocal<AtomicInteger> CONNECTIONS = ThreadLocal.withInitial(AtomicInteger::new);

  public record Visit(String step, Object subject) {}

  public record Asked(int number) {}

  public record Tenant(String name) {}

  public static class Renamed extends ApplicationEvent {
    Renamed(Guest guest) {
      super(guest);
    }
  }

  public static class Clerk extends User {
    Clerk(String name) {
      super(name, "a hash of the clerk's", List.of());
    }
  }

  @Bean
  UserDetailsService users() {
    return name -> new Clerk(name + " of " + ((Tenant) Desk.TENANT.get()).name());
  }

  @Bean
  DataSource dataSource() {
    return new DelegatingDataSource(new DriverManagerDataSource(System.getProperty("url"))) {
      @Override
      public Connection getConnection() throws SQLException {
        Connection real = super.getConnection();
        AtomicInteger held = CONNECTIONS.get();
        held.incrementAndGet();
        return (Connection)
            Proxy.newProxyInstance(
                Hotel.class.getClassLoader(),
                new Class<?>[] {Connection.class},
                (proxy, method, arguments) -> {
                  held.addAndGet(method.getName().equals("close") ? -1 : 0);
                  return AopUtils.invokeJoinpointUsingReflection(real, method, arguments);
                });
      }
    };
  }

  public static void main(String[] arguments) throws Exception {
    try (ConfigurableApplicationContext context =
        SpringApplication.run(
            Hotel.class,
            "--spring.main.web-application-type=none",
            "--spring.jpa.hibernate.ddl-auto=update")) {
      if (!arguments[0].equals("hear")) {
        context.stop();
        publishEntities(context);
        publishContext(context);
        System.out.println(
            "table "
                + context
                    .getBean(JdbcTemplate.class)
                    .queryForList("SELECT * FROM eventweaver_outbox"));
      }
      if (!arguments[0].equals("publish")) {
        context.start();
        Desk.HEARD.acquire(arguments[0].equals("hear") ? 9 : 10);
      }
    }
  }

  private static void publishEntities(ConfigurableApplicationContext context) {
    Guests guests = context.getBean(Guests.class);
    TransactionTemplate transaction = context.getBean(TransactionTemplate.class);
    Room room = context.getBean(Rooms.class).save(new Room());
    Function<String, Guest> guest =
        name -> {
          Guest made = new Guest();
          made.name = name;
          made.room = room;
          return made;
        };
    BiConsumer<String, Consumer<Guest>> step =
        (name, work) -> {
          Long id = guests.save(guest.apply(name)).id;
          transaction.executeWithoutResult(
              status -> work.accept(guests.findById(id).orElseThrow()));
        };
    step.accept(
        "ann",
        ann -> {
          ann.note = "late";
          context.publishEvent(new Visit("managed", List.of(ann, ann.room)));
          ann.name = "anna";
        });
    step.accept(
        "bob",
        bob -> {
          context.publishEvent(new Visit("deleted", bob));
          guests.delete(bob);
        });
    step.accept("cy", cy -> context.publishEvent(new Renamed(cy)));
    Long id = guests.save(guest.apply("di")).id;
    transaction.executeWithoutResult(
        status -> context.publishEvent(new Visit("proxy", guests.getReferenceById(id))));
    guests.save(guest.apply("ed").arrive());
    Guest detached = guests.findById(guests.save(guest.apply("flo")).id).orElseThrow();
    detached.passwordHash = null;
    context.publishEvent(new Visit("detached", detached));
    Guest fresh = guest.apply("gus");
    fresh.passwordHash = null;
    context.publishEvent(new Visit("new", fresh));
  }

  private static void publishContext(ConfigurableApplicationContext context) {
    Desk.TENANT.set(new Tenant("north"));
    context.getBean(Desk.class).shift().set("night");
    MDC.put("request", "r7");
    MDC.put("header", "Basic open-sesame");
    LocaleContextHolder.setLocale(Locale.CANADA_FRENCH);
    SecurityContextHolder.getContext()
        .setAuthentication(
            new UsernamePasswordAuthenticationToken(
                new Clerk("ida"), "open-sesame", AuthorityUtils.createAuthorityList("EDIT")));
    context.publishEvent(new Asked(1));
    Desk.TENANT.remove();
    context.getBean(Desk.class).shift().remove();
    MDC.clear();
    LocaleContextHolder.resetLocaleContext();
    SecurityContextHolder.clearContext();
    context.publishEvent(new Asked(2));
    Desk.TENANT.set(System.in);
    context.publishEvent(new Asked(3));
  }
}
