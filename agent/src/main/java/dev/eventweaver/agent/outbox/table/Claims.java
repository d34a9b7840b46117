package dev.eventweaver.agent.outbox.table;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes the oldest row of a strand, by deleting it in the transaction that will deliver it. So the
 * database's locks are the only lease, and they end with the connection.
 *
 * <p>The row's own lock is not enough. Ids commit out of order, so an older row can appear while
 * this one is being delivered. Therefore a claim locks the whole strand.
 */
public final class Claims {
  /**
   * A row that the transaction has deleted.
   *
   * @param more whether the strand had another row
   */
  public record Claim(Row row, boolean more) {}

  private static final int MARIADB_LOCK_TIMEOUT = 1205;
  private static final int MARIADB_CHANGED_SINCE_READ = 1020;
  private static final int H2_LOCK_TIMEOUT = 50200;
  private static final int H2_CONCURRENT_UPDATE = 90131;

  private final Dialect dialect;
  private final String inOneStep;
  private final String firstTwo;
  private final String lockRow;
  private final String lockStrand;
  private final String delete;

  Claims(Schema schema, Dialect dialect) {
    this.dialect = dialect;
    String table = schema.table();
    String columns = Row.columns(dialect, "payload");
    boolean maria = dialect == Dialect.MARIADB;
    firstTwo = "SELECT s.id" + dialect.rowsOfStrand(schema, "?") + " LIMIT 2";
    inOneStep =
        """
        WITH oldest AS (%s) DELETE FROM %s
        WHERE id = (SELECT MIN(id) FROM oldest) AND due <= %s AND pg_try_advisory_xact_lock(?)
        RETURNING %s, (SELECT COUNT(*) FROM oldest)\
        """
            .formatted(firstTwo, table, dialect.now, columns);
    // H2 cannot skip before 2.2, and gives up after its lock timeout instead.
    lockRow =
        "SELECT %s FROM %s WHERE id = ? AND due <= %s FOR UPDATE%s"
            .formatted(columns, table, dialect.now, maria ? " SKIP LOCKED" : "");
    // A row that is never committed, whose key stays locked until the transaction ends.
    lockStrand =
        "%sINSERT INTO %s (id, listener, signature, bean, event, payload, strand, keyed, origin, created) VALUES (?, '', '', '', '', '', 0, FALSE, '', 0)"
            .formatted(maria ? "SET STATEMENT innodb_lock_wait_timeout = 0 FOR " : "", table);
    delete = "DELETE FROM " + table + " WHERE id = ?";
  }

  /**
   * Null if the strand is empty, its oldest row is not due, or another worker has it. The
   * transaction must then be rolled back.
   */
  public @Nullable Claim take(Connection connection, long strand) throws SQLException {
    try {
      return dialect == Dialect.POSTGRESQL
          ? inOneStep(connection, strand)
          : stepByStep(connection, strand);
    } catch (SQLException e) {
      if (isContention(e)) {
        return null;
      }
      throw e;
    }
  }

  private @Nullable Claim inOneStep(Connection connection, long strand) throws SQLException {
    List<Claim> claims =
        Sql.query(
            connection,
            inOneStep,
            result -> new Claim(Row.read(result), result.getInt(Row.WIDTH + 1) > 1),
            strand,
            strand,
            strand);
    return claims.isEmpty() ? null : claims.get(0);
  }

  private @Nullable Claim stepByStep(Connection connection, long strand) throws SQLException {
    List<Long> ids = Sql.query(connection, firstTwo, result -> result.getLong(1), strand);
    List<Row> rows =
        ids.isEmpty() ? List.of() : Sql.query(connection, lockRow, Row::read, ids.get(0));
    if (rows.isEmpty()) {
      return null;
    }
    long lock = ~Math.abs(strand);
    Sql.update(connection, lockStrand, lock);
    Sql.update(connection, delete, lock);
    return Sql.update(connection, delete, ids.get(0)) == 1
        ? new Claim(rows.get(0), ids.size() > 1)
        : null;
  }

  private boolean isContention(SQLException e) {
    int code = e.getErrorCode();
    // Class 40 has deadlocks and the conflicts of the stricter isolation levels.
    return String.valueOf(e.getSQLState()).startsWith("40")
        || switch (dialect) {
          case POSTGRESQL -> false;
          case MARIADB -> code == MARIADB_LOCK_TIMEOUT || code == MARIADB_CHANGED_SINCE_READ;
          case H2 -> code == H2_LOCK_TIMEOUT || code == H2_CONCURRENT_UPDATE;
        };
  }
}
