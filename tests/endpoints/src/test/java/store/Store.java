package store;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.messaging.handler.annotation.support.DefaultMessageHandlerMethodFactory;
import org.springframework.messaging.support.GenericMessage;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

/** A web application with Boot's defaults: open-in-view, a pool of ten, and Actuator. */
@SpringBootApplication
@EnableAsync
@EnableScheduling
public class Store {
  @Bean
  RouterFunction<ServerResponse> routes(ApplicationEventPublisher events) {
    return RouterFunctions.route()
        .GET(
            "/shelves/{shelf}",
            request -> {
              events.publishEvent(new Listeners.Viewed());
              return ServerResponse.ok().body("shelf");
            })
        .build();
  }

  public static void main(String[] arguments) throws Exception {
    SpringApplication application = new SpringApplication(Store.class);
    application.setDefaultProperties(
        Map.of(
            "server.address",
            "127.0.0.1",
            "server.port",
            "0",
            "spring.main.banner-mode",
            "off",
            "logging.level.root",
            "error",
            // Whoever waits for a connection of an empty pool then hangs, and does not merely fail.
            "spring.datasource.hikari.connection-timeout",
            "600000",
            "management.endpoints.web.exposure.include",
            "prometheus"));
    try (ConfigurableApplicationContext context = application.run(arguments)) {
      System.out.println("open " + context.getEnvironment().getProperty("local.server.port"));
      obey(context);
    }
  }

  private static void obey(ConfigurableApplicationContext context) throws Exception {
    List<Connection> taken = new ArrayList<>();
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      switch (line) {
        case "publish" -> context.publishEvent(new Listeners.Viewed());
        case "schedule" -> Jobs.runOnce();
        case "message" -> receive(context.getBean(Jobs.class));
        case "take pool" -> {
          while (taken.size() < 10) {
            taken.add(context.getBean(DataSource.class).getConnection());
          }
        }
        case "return pool" -> {
          for (Connection connection : taken) {
            connection.close();
          }
          taken.clear();
        }
        case "open gate" -> Listeners.GATE.countDown();
        default -> throw new IllegalArgumentException(line);
      }
      System.out.println("did " + line);
    }
  }

  /** As the listener containers of Kafka, RabbitMQ and JMS call an annotated method. */
  private static void receive(Jobs bean) throws Exception {
    DefaultMessageHandlerMethodFactory factory = new DefaultMessageHandlerMethodFactory();
    factory.afterPropertiesSet();
    factory
        .createInvocableHandlerMethod(bean, Jobs.class.getMethod("onMessage", String.class))
        .invoke(new GenericMessage<>("restock"));
  }
}
