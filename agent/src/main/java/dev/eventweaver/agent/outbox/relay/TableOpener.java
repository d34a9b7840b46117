package dev.eventweaver.agent.outbox.relay;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.database.EmbeddedDatabase;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.Schema;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Opens a table on a thread of its own, so that no publisher asks for a connection, and opens it
 * again if it is dropped.
 */
final class TableOpener {
  /** For so long a refusal stands without another try. */
  private static final Duration REFUSAL_STANDS = Duration.ofSeconds(5);

  private final Database database;
  private final Schema schema;
  private final String name;
  private volatile @Nullable OutboxTable table;
  private volatile boolean connected;
  private volatile boolean everOpen;
  private @Nullable BackgroundCall<OutboxTable> opening;

  TableOpener(Database database, Schema schema, String name) {
    this.database = database;
    this.schema = schema;
    this.name = name;
  }

  /** Null unless it is open. */
  @Nullable OutboxTable table() {
    return table;
  }

  /** Whether it was open, and has been dropped or refused since. */
  boolean isLost() {
    return everOpen && table == null;
  }

  /** Why the latest try failed, if it did. */
  synchronized @Nullable Refusal refusal() {
    return opening == null || table != null ? null : asRefusal(opening.failure());
  }

  /**
   * Creates the table if need be. The patience is for getting a connection; null waits as long as
   * the pool does.
   */
  OutboxTable await(@Nullable Duration patience) throws Refusal {
    OutboxTable open = table;
    if (open != null) {
      return open;
    }
    BackgroundCall<OutboxTable> call = opening();
    while (!call.await(patience == null ? Duration.ofHours(1) : patience)) {
      if (patience != null && !connected) {
        throw new Refusal(
            Refusal.Kind.CONNECTION,
            name + " could not be opened yet, for want of a free connection");
      }
    }
    Refusal refusal = asRefusal(call.failure());
    if (refusal != null) {
      throw refusal;
    }
    return requireNonNull(call.result());
  }

  private @Nullable Refusal asRefusal(@Nullable Exception failure) {
    return failure == null || failure instanceof Refusal
        ? (Refusal) failure
        : unreachable(name, failure);
  }

  /** A pool's message has counts and times, which would make each refusal a reason of its own. */
  static Refusal unreachable(String name, Exception failure) {
    String cause =
        failure instanceof SQLTransientException
            ? failure.getClass().getName()
            : Text.clip(String.valueOf(failure.getMessage()), 300);
    return new Refusal(Refusal.Kind.CONNECTION, name + " cannot be reached (" + cause + ")");
  }

  private synchronized BackgroundCall<OutboxTable> opening() {
    boolean stands =
        opening != null
            && (opening.failure() instanceof Refusal || database instanceof EmbeddedDatabase)
            && opening.failure() != null;
    if (opening == null
        || (table == null && opening.isStale(stands ? REFUSAL_STANDS : Duration.ZERO))) {
      connected = database instanceof EmbeddedDatabase;
      opening = BackgroundCall.start("outbox-opener", () -> database.inOwnConnection(this::open));
    }
    return opening;
  }

  private OutboxTable open(Connection connection) throws SQLException, Refusal {
    connected = true;
    OutboxTable opened = schema.open(connection);
    if (String.valueOf(connection.getMetaData().getURL()).startsWith("jdbc:h2:mem:")) {
      Log.warnOnce(
          "Stored deliveries go to "
              + name
              + ", which is in memory and so is lost with this process. Use a database that lasts, or outbox-file= for an embedded file.");
    }
    if (database instanceof EmbeddedDatabase && !everOpen) {
      opened.leases().expireAll(connection);
    }
    everOpen = true;
    table = opened;
    return opened;
  }

  /**
   * The table is gone. It is made again when a row is to be stored, and not before: a migration may
   * be running.
   */
  synchronized void forget(OutboxTable gone) {
    if (table == gone) {
      table = null;
      // The call that opened it may not have ended, and would hand it out again.
      opening = null;
    }
  }

  /** Has the next call try again, whatever the last one found. */
  synchronized void retry() {
    opening = table == null && opening != null && opening.isStale(Duration.ZERO) ? null : opening;
  }
}
