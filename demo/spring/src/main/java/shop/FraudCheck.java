package shop;

import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

@Component
class FraudCheck {
  /** The exception reaches the checkout, and rolls the order back. */
  @EventListener(condition = "#order.quantity > 50")
  @Order(0)
  void refuse(OrderPlaced order) {
    throw new IllegalArgumentException("Nobody needs " + order.quantity() + " of these");
  }
}
