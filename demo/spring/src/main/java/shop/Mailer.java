package shop;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

@Component
class Mailer {
  private final long millis;

  Mailer(@Value("${mail-millis}") long millis) {
    this.millis = millis;
  }

  /** Stands for a slow mail server. It needs nothing but the event. */
  @EventListener
  @Order(1)
  void onOrder(OrderPlaced order) throws InterruptedException {
    if (millis > 0) {
      Thread.sleep(millis);
    }
  }
}
