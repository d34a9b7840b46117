package shop;

import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

@Component
class Mailer {
  /** Stands for a slow mail server. */
  @EventListener
  @Order(1)
  void onOrder(OrderPlaced order) throws InterruptedException {
    Thread.sleep(200);
  }
}
