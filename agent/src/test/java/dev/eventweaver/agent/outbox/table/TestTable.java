package dev.eventweaver.agent.outbox.table;

import dev.eventweaver.agent.dispatch.Refusal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;

/** An outbox table in an H2 of its own, whose clock stands still until a test moves it. */
public final class TestTable implements AutoCloseable {
  public final Connection connection;
  public final OutboxTable table;

  public TestTable() throws SQLException, Refusal {
    connection = DriverManager.getConnection("jdbc:h2:mem:");
    Sql.update(connection, "SET @now = 1000000");
    table =
        new Schema(Schema.DEFAULT_TABLE)
            .open(
                connection,
                new H2Dialect(true) {
                  @Override
                  String now() {
                    return "CAST(@now AS BIGINT)";
                  }
                });
  }

  public void advance(long millis) throws SQLException {
    Sql.update(connection, "SET @now = @now + " + millis);
  }

  /** Makes a row appear with a chosen id, as one does whose transaction commits late. */
  public void insert(long id, String listener, long strand, boolean keyed) throws SQLException {
    Sql.update(
        connection,
        "INSERT INTO eventweaver_outbox VALUES (?, ?, '', '', '', '', ?, ?, 'outbox:', @now, @now, 0, NULL)",
        id,
        listener,
        strand,
        keyed);
  }

  public List<Row> rows() throws SQLException {
    return table.administration().list(connection, RowFilter.ALL, 1_000).stream()
        .map(Administration.Listed::row)
        .toList();
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
