package shop;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Prints the shop's address. With {@code --orders=N} it also orders there, and then exits. */
@Component
class Opening implements ApplicationRunner {
  private final ConfigurableApplicationContext context;

  Opening(ConfigurableApplicationContext context) {
    this.context = context;
  }

  @Override
  public void run(ApplicationArguments arguments) throws IOException {
    Environment settings = context.getEnvironment();
    String address = "http://127.0.0.1:" + settings.getProperty("local.server.port");
    System.out.println("The shop is open at " + address);
    int orders = settings.getProperty("orders", Integer.class, 0);
    for (int number = 1; number <= orders; number++) {
      long start = System.nanoTime();
      post(URI.create(address + "/orders"));
      System.out.println(
          "Order " + number + " took " + (System.nanoTime() - start) / 1_000_000 + " ms");
    }
    if (orders > 0) {
      context.close();
    }
  }

  private static void post(URI address) throws IOException {
    HttpURLConnection request = (HttpURLConnection) address.toURL().openConnection(Proxy.NO_PROXY);
    request.setRequestMethod("POST");
    request.getInputStream().close();
  }
}
