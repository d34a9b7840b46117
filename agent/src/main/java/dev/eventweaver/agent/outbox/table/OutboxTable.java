package dev.eventweaver.agent.outbox.table;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The statements on an open table. Each change is by primary key, since MariaDB locks whatever a
 * change has to scan.
 */
public final class OutboxTable {
  /**
   * Rows of one strand that a sweep came across.
   *
   * @param dueInMillis of the strand's oldest row; null if that is dead
   */
  public record Sighting(
      long strand, Address address, String event, long lastId, @Nullable Long dueInMillis) {}

  /**
   * A row, for an operator.
   *
   * @param firstOfStrand the id of the row that has to go first, which may be this one
   */
  public record Listed(Row row, long firstOfStrand) {}

  private static final int WINDOW = 1_000;

  /** How long an operator waits for a row that is being delivered. */
  private static final int PATIENCE_SECONDS = 5;

  private final Schema schema;
  private final Dialect dialect;
  private final String table;
  private final String insert;
  private final Claims claims;

  OutboxTable(Schema schema, Dialect dialect) {
    this.schema = schema;
    this.dialect = dialect;
    table = schema.table();
    claims = new Claims(schema, dialect);
    insert =
        sql(
            "INSERT INTO %1$s (listener, signature, bean, event, payload, strand, keyed, origin, created, due) VALUES (?, ?, ?, ?, ?, ?, ?, ?, %2$s, %2$s)");
  }

  public Schema schema() {
    return schema;
  }

  public Claims claims() {
    return claims;
  }

  /** Returns the row's id. */
  public long insert(Connection connection, Letter letter) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(insert, new String[] {"id"})) {
      Address to = letter.address();
      Sql.bind(
          statement,
          to.listener(),
          to.signature(),
          to.bean(),
          letter.event(),
          letter.payload(),
          letter.strand(),
          letter.keyed(),
          letter.origin());
      statement.executeUpdate();
      try (ResultSet keys = statement.getGeneratedKeys()) {
        return keys.next() ? keys.getLong(1) : 0;
      }
    }
  }

  /** The strands of the next living rows, oldest first, leaving out some listeners. */
  public List<Sighting> sweep(Connection connection, long afterId, Collection<String> except)
      throws SQLException {
    List<Object> values = new ArrayList<>(List.of(afterId));
    values.addAll(except);
    String sql =
        """
        SELECT w.strand, w.listener, w.signature, w.bean, w.event, w.last_id, (SELECT s.due%s LIMIT 1) - %s
        FROM (SELECT strand, listener, signature, bean, event, MIN(id) AS first_id, MAX(id) AS last_id
          FROM (SELECT id, strand, listener, signature, bean, event FROM %s
            WHERE id > ? AND due IS NOT NULL%s ORDER BY id LIMIT %s) r
          GROUP BY strand, listener, signature, bean, event) w
        ORDER BY w.first_id\
        """
            .formatted(
                dialect.rowsOfStrand(schema, "w.strand"),
                dialect.now,
                table,
                " AND listener <> ?".repeat(except.size()),
                WINDOW);
    return Sql.query(
        connection,
        sql,
        result ->
            new Sighting(
                result.getLong(1),
                new Address(result.getString(2), result.getString(3), result.getString(4)),
                result.getString(5),
                result.getLong(6),
                Sql.number(result, 7)),
        values.toArray());
  }

  /** Counts a failed attempt, and sets the time of the next. */
  public boolean postpone(Connection connection, long id, String failure, long millis)
      throws SQLException {
    String sql =
        sql("UPDATE %s SET attempts = attempts + 1, failure = ?, due = %s + ? WHERE id = ?");
    return Sql.update(connection, sql, failure, millis, id) == 1;
  }

  /**
   * Makes a dead letter. One with a key holds up that key, whose order was asked for. Any other
   * steps out of its strand, or it would stop all that a long-lived thread publishes after it.
   */
  public boolean bury(Connection connection, long id, String failure) throws SQLException {
    String sql =
        sql(
            "UPDATE %s SET attempts = attempts + 1, failure = ?, due = NULL, strand = CASE WHEN keyed THEN strand ELSE -ABS(strand) END WHERE id = ?");
    return Sql.update(connection, sql, failure, id) == 1;
  }

  /** Notes why a row was left for another instance. */
  public boolean annotate(Connection connection, long id, String reason) throws SQLException {
    return Sql.update(connection, sql("UPDATE %s SET failure = ? WHERE id = ?"), reason, id) == 1;
  }

  /** Makes a row due, back in its strand and with all of its attempts. */
  public boolean revive(Connection connection, long id) throws SQLException {
    return change(
        connection,
        sql("UPDATE %s SET attempts = 0, due = %s, strand = ABS(strand) WHERE id = ?"),
        id);
  }

  public boolean discard(Connection connection, long id) throws SQLException {
    return change(connection, sql("DELETE FROM %s WHERE id = ?"), id);
  }

  /** The row with this id, or none. */
  public List<Listed> find(Connection connection, long id) throws SQLException {
    return select(connection, "payload", "id = ?", id, 1);
  }

  /** Oldest first, and without their payloads. */
  public List<Listed> list(Connection connection, boolean onlyDead, long afterId, int limit)
      throws SQLException {
    return select(connection, "''", onlyDead ? "due IS NULL AND id > ?" : "id > ?", afterId, limit);
  }

  public List<Backlog> backlog(Connection connection) throws SQLException {
    return Sql.query(
        connection,
        sql(
            "SELECT listener, COUNT(due), COUNT(*) - COUNT(due), %2$s - MIN(CASE WHEN due IS NOT NULL THEN created END) FROM %1$s GROUP BY listener ORDER BY listener"),
        result ->
            new Backlog(
                result.getString(1),
                result.getLong(2),
                result.getLong(3),
                Math.max(0, result.getLong(4))));
  }

  private List<Listed> select(
      Connection connection, String payload, String where, long id, int limit) throws SQLException {
    String sql =
        "SELECT %s, (SELECT s.id%s LIMIT 1) FROM %s r WHERE %s ORDER BY r.id LIMIT %s"
            .formatted(
                Row.columns(dialect, payload),
                dialect.rowsOfStrand(schema, "r.strand"),
                table,
                where,
                limit);
    return Sql.query(
        connection, sql, result -> new Listed(Row.read(result), result.getLong(Row.WIDTH + 1)), id);
  }

  private static boolean change(Connection connection, String sql, long id) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      // H2 keeps the timeout for the connection, which goes back to the application.
      int before = statement.getQueryTimeout();
      statement.setQueryTimeout(PATIENCE_SECONDS);
      statement.setLong(1, id);
      try {
        return statement.executeUpdate() == 1;
      } finally {
        if (!statement.isClosed() && !connection.isClosed()) {
          statement.setQueryTimeout(before);
        }
      }
    }
  }

  /** Fills in the table and the time. */
  private String sql(String template) {
    return template.formatted(table, dialect.now);
  }
}
