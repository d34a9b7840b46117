package shop;

import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Component;

@Component
class Stock {
  private final JdbcTemplate database;

  Stock(JdbcTemplate database) {
    this.database = database;
  }

  /** Writes in the order's transaction. What a listener returns is published in turn. */
  @EventListener
  @Nullable StockLow reserve(OrderPlaced order) {
    String item = order.item();
    database.update(
        "update stock set quantity = quantity - ? where item = ?", order.quantity(), item);
    boolean enough =
        database
            .queryForList("select 1 from stock where item = ? and quantity < 3", item)
            .isEmpty();
    return enough ? null : new StockLow(item);
  }

  @EventListener
  void refill(StockLow low) {
    database.update("update stock set quantity = quantity + 100 where item = ?", low.item());
  }
}
