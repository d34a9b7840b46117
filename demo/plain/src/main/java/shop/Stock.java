package shop;

import dev.eventweaver.EventListener;
import dev.eventweaver.Order;
import org.jspecify.annotations.Nullable;

class Stock {
  private int left = 6;

  /** What a listener returns is published in turn. */
  @EventListener
  @Order(1)
  @Nullable StockLow reserve(OrderPlaced order) {
    left -= order.quantity();
    return left < 3 ? new StockLow(order.item(), left) : null;
  }

  @EventListener
  void refill(StockLow low) {
    left += 100;
  }
}
