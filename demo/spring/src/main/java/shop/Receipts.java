package shop;

import org.springframework.context.annotation.Profile;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.stereotype.Component;

/**
 * A listener with a common bug, for {@code scripts/demo faults}: nothing makes it wait for the
 * order's commit.
 */
@Component
@Profile("receipts")
@EnableAsync
class Receipts {
  private final JdbcTemplate database;

  Receipts(JdbcTemplate database) {
    this.database = database;
  }

  @Async
  @EventListener
  @Order(0)
  void print(OrderPlaced order) {
    boolean found =
        !database.queryForList("select item from orders where id = ?", order.id()).isEmpty();
    System.out.println(
        "Receipt " + order.id() + (found ? " printed" : " failed: there is no such order"));
  }
}
