package shop;

import java.util.concurrent.atomic.LongAdder;
import org.springframework.stereotype.Component;
import org.springframework.transaction.event.TransactionalEventListener;

@Component
class Shipping {
  private final LongAdder parcels = new LongAdder();

  /** Only an order that was committed is shipped. */
  @TransactionalEventListener
  void ship(OrderPlaced order) {
    parcels.increment();
  }
}
