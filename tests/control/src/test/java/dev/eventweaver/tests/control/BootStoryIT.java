package dev.eventweaver.tests.control;

import static dev.eventweaver.tests.control.Operator.number;
import static dev.eventweaver.tests.control.Operator.row;
import static dev.eventweaver.tests.control.Operator.rows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The operator's story on a Spring Boot fat jar that knows nothing of the agent. */
class BootStoryIT {
  private static final String MAILER = "shop.Mailer#onOrder";
  private static final long MAIL_NANOS = 200_000_000;

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void attachFindMoveDetach(Jdk jdk) throws Exception {
    String jar = Project.ROOT.resolve("demo/spring/target/shop-spring.jar").toString();
    try (Child shop = Jvm.on(jdk).start("-jar", jar, "--server.port=0")) {
      String open = shop.await("The shop is open at ");
      URI orders = URI.create(open.substring(open.indexOf("http")) + "/orders");
      Operator operator = new Operator(jdk, shop);

      // No event is published between the attach and these answers.
      assertThat(operator.run("attach").quiet().stdout())
          .contains("shop-spring.jar", "6 listeners in shop");
      assertThat(rows(operator.run("listeners", "*OrderPlaced", "--json").quiet(), "listeners"))
          .extracting(row -> row.get("listener"))
          .startsWith("shop.FraudCheck#refuse", MAILER)
          .hasSize(5);
      assertThat(operator.run("why", "OrderPlaced").quiet().stdout())
          .contains(MAILER, "#order.quantity > 50", "no transaction");

      // The first order loads classes, which on a busy machine takes longer than the mail.
      order(orders);
      Map<String, Object> slowest = measure(shop, orders);
      assertThat(slowest).containsEntry("listener", MAILER).containsEntry("mode", "sync");
      assertThat(number(slowest, "waited")).isGreaterThanOrEqualTo(MAIL_NANOS);

      Result moved = operator.run("mode", "async", "shop.*i*#*", "--json").quiet();
      assertThat(rows(moved, "changed"))
          .extracting(row -> row.get("listener"))
          .containsExactly(MAILER);
      assertThat(
              row(rows(moved, "refused"), "listener", "shop.Shipping#ship")
                  .get("pinned")
                  .toString())
          .contains("transactional");
      try (Child tail = operator.start("tail", "-n", "1")) {
        tail.awaitError("Waiting");
        order(orders);
        assertThat(tail.finish().succeeded().out())
            .anyMatch(line -> line.contains(MAILER) && line.contains("eventweaver-worker"))
            .anyMatch(line -> line.contains("shop.Stock#reserve") && line.contains("http-nio"))
            .noneMatch(line -> line.contains("org.springframework"));
      }

      assertThat(operator.run("detach").quiet().stdout()).contains("Detached");
      order(orders);
      EnduranceIT.cycle(jdk, shop, 3, () -> order(orders));
      assertThat(shop.terminate().errors("ERROR")).isEmpty();
    }
  }

  /** The first row of top, after one order. */
  private static Map<String, Object> measure(Child shop, URI orders) throws IOException {
    try (Wire top = new Wire(shop)) {
      top.send("{\"command\":\"top\"}\n");
      order(orders);
      return rows(top.send("{}\n"), "listeners").get(0);
    }
  }

  private static void order(URI orders) {
    try {
      HttpURLConnection post = (HttpURLConnection) orders.toURL().openConnection(Proxy.NO_PROXY);
      post.setRequestMethod("POST");
      post.getInputStream().close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
