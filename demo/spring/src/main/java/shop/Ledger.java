package shop;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

@Component
class Ledger {
  private final Map<String, Long> soldByTenant = new ConcurrentHashMap<>();
  private final long millis;

  Ledger(@Value("${mail-millis}") long mailMillis) {
    millis = mailMillis / 20;
  }

  /** Stands for an accounting service. It fails on a thread that does not know the tenant. */
  @EventListener
  @Order(2)
  void book(OrderPlaced order) throws InterruptedException {
    soldByTenant.merge(Tenant.current(), (long) order.quantity(), Long::sum);
    if (millis > 0) {
      Thread.sleep(millis);
    }
  }
}
