package shop;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;

/** Books each order. The table has no unique key, so a repeat would show. */
public class Ledger {
  /** The orders whose delivery stops after its write, until it is released. */
  static final Set<Integer> HELD = ConcurrentHashMap.newKeySet();

  static final Semaphore RELEASE = new Semaphore(0);

  private final JdbcTemplate jdbc;

  public Ledger(JdbcTemplate jdbc) {
    this.jdbc = jdbc;
  }

  @EventListener
  public void book(Placed order) {
    jdbc.update(
        "INSERT INTO booked (id, customer, pid) VALUES (?, ?, ?)",
        order.id(),
        order.customer(),
        ProcessHandle.current().pid());
    if (HELD.remove(order.id())) {
      System.out.println("holding " + order.id());
      RELEASE.acquireUninterruptibly();
    }
  }
}
