package store;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.eventweaver.EventListener;
import dev.eventweaver.Events;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;

/** A server that takes one order from itself. Its listeners call it back. */
public final class WebStore {
  private static final CountDownLatch SHIPPED = new CountDownLatch(1);
  private static volatile int port;

  public record Ordered() {}

  public record Done() {}

  public static class Billing {
    @EventListener
    void bill(Ordered event) throws IOException {
      get("/bill");
    }
  }

  public static class Shipping {
    /** Under a rule both events share this one queue, so the first has ended before the second. */
    @EventListener({Ordered.class, Done.class})
    void ship(Object event) throws IOException {
      if (event instanceof Done) {
        SHIPPED.countDown();
      } else {
        get("/ship");
      }
    }
  }

  private WebStore() {}

  public static void main(String[] arguments) throws Exception {
    new Billing();
    new Shipping();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setExecutor(Executors.newCachedThreadPool());
    server.createContext("/", WebStore::answer);
    server.createContext(
        "/order",
        exchange -> {
          Events.publishEvent(new Ordered());
          answer(exchange);
        });
    server.start();
    port = server.getAddress().getPort();
    get("/order");
    Events.publishEvent(new Done());
    SHIPPED.await();
    System.in.readAllBytes();
    System.exit(0);
  }

  private static void answer(HttpExchange exchange) throws IOException {
    exchange.sendResponseHeaders(200, -1);
    exchange.close();
  }

  private static void get(String path) throws IOException {
    URI uri = URI.create("http://127.0.0.1:" + port + path);
    uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream().close();
  }
}
