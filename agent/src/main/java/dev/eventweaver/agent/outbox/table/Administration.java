package dev.eventweaver.agent.outbox.table;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The statements by which an operator looks at rows, and retries or discards them. */
public final class Administration {
  /** How long an operator waits for a row that is locked. */
  private static final int PATIENCE_SECONDS = 5;

  private static final int FAILURE_LENGTH = 500;

  private final Dialect dialect;
  private final String table;
  private final String index;

  /**
   * A row, for an operator.
   *
   * @param firstOfStrand the id of the row that has to go first, which may be this one
   */
  public record Listed(Row row, long firstOfStrand) {}

  /**
   * What it takes to group a row with others.
   *
   * @param failure the start of it
   */
  public record Brief(
      long id, String listener, long ageMillis, boolean dead, @Nullable String failure) {}

  /** How many rows match a filter, and the highest of their ids. */
  public record Count(long waiting, long dead, long lastId) {}

  Administration(Dialect dialect, String table, String index) {
    this.dialect = dialect;
    this.table = table;
    this.index = index;
  }

  /** Milliseconds since 1970, by the clock that dates the rows. */
  public long now(Connection connection) throws SQLException {
    return Sql.query(connection, "SELECT " + dialect.now(), result -> result.getLong(1)).get(0);
  }

  /** The row with this id, or none. */
  public List<Listed> find(Connection connection, long id) throws SQLException {
    return select(connection, true, "id = ?", 1, id);
  }

  /** Oldest first, and without their payloads. */
  public List<Listed> list(Connection connection, RowFilter filter, int limit) throws SQLException {
    return select(connection, false, filter.condition(dialect), limit, filter.values());
  }

  private List<Listed> select(
      Connection connection, boolean withPayload, String where, int limit, Object... values)
      throws SQLException {
    String sql =
        "SELECT %s, (SELECT s.id%s LIMIT 1) FROM %s r WHERE %s ORDER BY r.id LIMIT %s"
            .formatted(
                Row.columns(dialect, withPayload),
                dialect.rowsOfStrand(table, index, "r.strand"),
                table,
                where,
                limit);
    return Sql.query(
        connection,
        sql,
        result -> new Listed(Row.read(result), result.getLong(Row.WIDTH + 1)),
        values);
  }

  public Count count(Connection connection, RowFilter filter) throws SQLException {
    String sql =
        "SELECT COUNT(due), COUNT(*) - COUNT(due), MAX(id) FROM %s WHERE %s"
            .formatted(table, filter.condition(dialect));
    return Sql.query(
            connection,
            sql,
            result -> new Count(result.getLong(1), result.getLong(2), result.getLong(3)),
            filter.values())
        .get(0);
  }

  /** The next rows that match, oldest first. An attempt that is running has no failure yet. */
  public List<Brief> page(Connection connection, RowFilter filter, long afterId, int limit)
      throws SQLException {
    String sql =
        "SELECT id, listener, %1$s - created, due - %1$s, LEFT(failure, %2$s) FROM %3$s WHERE id > %4$s AND %5$s ORDER BY id LIMIT %6$s"
            .formatted(
                dialect.now(), FAILURE_LENGTH, table, afterId, filter.condition(dialect), limit);
    return Sql.query(
        connection,
        sql,
        result -> {
          Long dueIn = Sql.number(result, 4);
          String failure = result.getString(5);
          boolean running = dueIn != null && dueIn > 0 && Row.UNFINISHED.equals(failure);
          return new Brief(
              result.getLong(1),
              result.getString(2),
              Math.max(0, result.getLong(3)),
              dueIn == null,
              running ? null : failure);
        },
        filter.values());
  }

  /**
   * Makes those of the rows that are in a state due, back in their strands and with all of their
   * attempts. Returns how many.
   */
  public int retry(Connection connection, List<Long> ids, RowFilter.State state)
      throws SQLException {
    return change(
        connection,
        "UPDATE %s SET attempts = 0, due = %s, strand = ABS(strand)"
            .formatted(table, dialect.now()),
        ids,
        state);
  }

  /** Deletes those of the rows that are in a state, and returns how many. */
  public int discard(Connection connection, List<Long> ids, RowFilter.State state)
      throws SQLException {
    return change(connection, "DELETE FROM " + table, ids, state);
  }

  private int change(Connection connection, String change, List<Long> ids, RowFilter.State state)
      throws SQLException {
    try (Statement statement = connection.createStatement()) {
      // H2 keeps the timeout for the connection, which goes back to the application.
      int before = statement.getQueryTimeout();
      statement.setQueryTimeout(PATIENCE_SECONDS);
      try {
        return statement.executeUpdate(
            "%s WHERE %s AND %s"
                .formatted(change, Sql.idIn(ids), RowFilter.ALL.in(state).condition(dialect)));
      } finally {
        if (!statement.isClosed() && !connection.isClosed()) {
          statement.setQueryTimeout(before);
        }
      }
    }
  }
}
