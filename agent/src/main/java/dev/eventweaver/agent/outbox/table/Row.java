package dev.eventweaver.agent.outbox.table;

import dev.eventweaver.agent.outbox.codec.EventCodec;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * A message in the table.
 *
 * @param created milliseconds since 1970
 * @param ageMillis since it was stored
 * @param dueInMillis until its next attempt or the end of its lease, which is negative if that is
 *     past; null if it is dead
 * @param attempts those that have begun
 * @param failure what the last one failed with
 */
public record Row(
    long id,
    OutboxMessage message,
    long created,
    long ageMillis,
    @Nullable Long dueInMillis,
    int attempts,
    @Nullable String failure) {
  /** The failure of a row that is claimed. It stays if the attempt's process dies. */
  static final String UNFINISHED =
      "This attempt has not ended: it is running, or its process died.";

  /** How many {@link #columns} there are. */
  static final int WIDTH = 14;

  static String columns(Dialect dialect, boolean withPayload) {
    return "id, listener, signature, bean, event, %2$s, strand, keyed, origin, created, %1$s - created AS age, due - %1$s AS due_in, attempts, failure"
        .formatted(
            dialect.now(),
            withPayload
                ? "LEFT(payload, " + (EventCodec.MAX_BYTES + 1) + ") AS payload"
                : "'' AS payload");
  }

  static Row read(ResultSet result) throws SQLException {
    String origin = result.getString(9);
    OutboxMessage message =
        new OutboxMessage(
            OutboxMessage.addressIn(result.getString(2), result.getString(3), result.getString(4)),
            result.getString(5),
            result.getString(6),
            OutboxMessage.isExtended(result.getString(3)),
            result.getLong(7),
            result.getBoolean(8),
            OutboxMessage.routeIn(origin),
            OutboxMessage.originIn(origin));
    return new Row(
        result.getLong(1),
        message,
        result.getLong(10),
        result.getLong(11),
        Sql.number(result, 12),
        result.getInt(13),
        result.getString(14));
  }

  public boolean isDue() {
    return dueInMillis != null && dueInMillis <= 0;
  }

  /** Whether its last attempt began and has recorded no end. */
  public boolean isUnfinished() {
    return UNFINISHED.equals(failure);
  }

  /** Whether an instance holds its lease. */
  public boolean isRunning() {
    return isUnfinished() && dueInMillis != null && dueInMillis > 0;
  }
}
