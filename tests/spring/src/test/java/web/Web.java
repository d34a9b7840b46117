package web;

import static kit.Journal.note;

import io.micrometer.context.ContextRegistry;
import java.util.concurrent.Semaphore;
import kit.Journal;
import org.slf4j.MDC;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.web.servlet.support.SpringBootServletInitializer;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.EventListener;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.annotation.RequestScope;

/** A Boot web application, for a fat jar or a WAR, whose requests have every kind of context. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import({Web.Visits.class, Web.Audit.class, Web.Basket.class})
public class Web extends SpringBootServletInitializer {
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  private static final Semaphore ANSWERED = new Semaphore(0);
  private static final Semaphore AUDITED = new Semaphore(0);

  static {
    ContextRegistry.getInstance().registerThreadLocalAccessor("tenant", TENANT);
  }

  record Visit() {}

  static class Forgotten {
    @EventListener
    void on(Visit visit) {}
  }

  @RestController
  static class Visits {
    @Autowired ApplicationEventPublisher events;
    final Forgotten noBean = new Forgotten();

    @GetMapping("/visit")
    void visit(@RequestParam String user) {
      if (!user.isEmpty()) {
        MDC.put("request", "of-" + user);
        TENANT.set("for-" + user);
        SecurityContextHolder.getContext()
            .setAuthentication(new TestingAuthenticationToken(user, ""));
      }
      try {
        events.publishEvent(new Visit());
      } finally {
        MDC.clear();
        TENANT.remove();
        SecurityContextHolder.getContext().setAuthentication(null);
        SecurityContextHolder.clearContext();
      }
    }

    /** Lets the listener run, now that its request is over. */
    @GetMapping("/audit")
    void audit(@RequestParam String user) {
      ANSWERED.release();
      Journal.await(AUDITED, 1);
      Journal.print("visit " + user);
    }
  }

  static class Audit {
    @EventListener
    void on(Visit visit) {
      Journal.await(ANSWERED, 1);
      Authentication user = SecurityContextHolder.getContext().getAuthentication();
      note(
          String.join(
              " ",
              user == null ? null : user.getName(),
              String.valueOf(MDC.getCopyOfContextMap()).replace("{}", "null"),
              TENANT.get(),
              LocaleContextHolder.getLocale().toString(),
              ""
                  + (Thread.currentThread().getContextClassLoader()
                      != ClassLoader.getSystemClassLoader())));
      MDC.put("left", "behind");
      AUDITED.release();
    }
  }

  @RequestScope
  static class Basket {
    @EventListener
    public void on(Visit visit) {
      note("basket");
    }
  }

  @Override
  protected SpringApplicationBuilder configure(SpringApplicationBuilder builder) {
    return builder.sources(Web.class);
  }

  public static void main(String[] arguments) {
    try (var context =
        SpringApplication.run(Web.class, "--server.address=127.0.0.1", "--server.port=0")) {
      System.out.println("port=" + context.getEnvironment().getProperty("local.server.port"));
      Journal.serve(line -> {});
    }
  }
}
