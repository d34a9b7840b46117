package shop;

import java.io.IOException;
import org.springframework.context.event.EventListener;
import org.springframework.jdbc.core.JdbcTemplate;

/** Writes and then throws, until it is calmed. */
public class Grump {
  static volatile boolean calm;

  private final JdbcTemplate jdbc;

  public Grump(JdbcTemplate jdbc) {
    this.jdbc = jdbc;
  }

  @EventListener
  public void on(Placed order) throws IOException {
    jdbc.update("INSERT INTO noted (id) VALUES (?)", order.id());
    if (!calm) {
      throw new IOException("no mail today\u0000\u001b[31m'; --");
    }
  }
}
