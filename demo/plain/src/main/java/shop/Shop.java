package shop;

import dev.eventweaver.Events;
import java.util.List;

/**
 * Places some orders, and then exits or stays open: {@code java -javaagent:eventweaver.jar -jar
 * shop.jar [ORDERS [--stay]]}.
 */
public final class Shop {
  /** Constructing a listener is enough for the agent. One attached later finds them here. */
  static final List<Object> LISTENERS = List.of(new Stock(), new Mailer());

  private Shop() {}

  public static void main(String[] arguments) throws InterruptedException {
    long orders = arguments.length == 0 ? 2 : Long.parseLong(arguments[0]);
    for (long id = 1; id <= orders; id++) {
      long start = System.nanoTime();
      Events.publishEvent(new OrderPlaced(id, "teapot", 2));
      System.out.println(
          "Order " + id + " took " + (System.nanoTime() - start) / 1_000_000 + " ms");
    }
    if (List.of(arguments).contains("--stay")) {
      Thread.currentThread().join();
    }
  }
}
