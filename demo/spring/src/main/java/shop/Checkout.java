package shop;

import java.util.concurrent.atomic.AtomicLong;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
class Checkout {
  private final AtomicLong ids = new AtomicLong();
  private final JdbcTemplate database;
  private final ApplicationEventPublisher events;

  Checkout(JdbcTemplate database, ApplicationEventPublisher events) {
    this.database = database;
    this.events = events;
  }

  @PostMapping("/orders")
  @Transactional
  OrderPlaced place(
      @RequestParam(defaultValue = "teapot") String item,
      @RequestParam(defaultValue = "2") int quantity) {
    OrderPlaced order = new OrderPlaced(ids.incrementAndGet(), item, quantity);
    database.update("insert into orders values (?, ?, ?)", order.id(), item, quantity);
    events.publishEvent(order);
    return order;
  }
}
