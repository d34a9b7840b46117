package dev.eventweaver.agent.outbox.table;

import java.sql.ResultSet;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * A letter in the table.
 *
 * @param created milliseconds since 1970
 * @param ageMillis since it was stored
 * @param dueInMillis until its next attempt, which is negative if that is overdue; null if it is
 *     dead
 * @param attempts those that failed
 * @param failure what the last one failed with
 */
public record Row(
    long id,
    Letter letter,
    long created,
    long ageMillis,
    @Nullable Long dueInMillis,
    int attempts,
    @Nullable String failure) {

  /** How many {@link #columns} there are. */
  static final int WIDTH = 14;

  static String columns(Dialect dialect, String payload) {
    return "id, listener, signature, bean, event, %2$s, strand, keyed, origin, created, %1$s - created, due - %1$s, attempts, failure"
        .formatted(dialect.now, payload);
  }

  static Row read(ResultSet result) throws SQLException {
    Letter letter =
        new Letter(
            new Address(result.getString(2), result.getString(3), result.getString(4)),
            result.getString(5),
            result.getString(6),
            result.getLong(7),
            result.getBoolean(8),
            result.getString(9));
    return new Row(
        result.getLong(1),
        letter,
        result.getLong(10),
        result.getLong(11),
        Sql.number(result, 12),
        result.getInt(13),
        result.getString(14));
  }
}
