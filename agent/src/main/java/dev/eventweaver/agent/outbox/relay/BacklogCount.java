package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Counts a table's rows on another thread, so that nobody hangs with the database. */
final class BacklogCount {
  private final Database database;
  private final TableOpener opener;
  private final String name;
  private volatile List<Backlog> latest = List.of();
  private @Nullable BackgroundCall<List<Backlog>> counting;

  BacklogCount(Database database, TableOpener opener, String name) {
    this.database = database;
    this.opener = opener;
    this.name = name;
  }

  List<Backlog> latest() {
    return latest;
  }

  /** Counts again if the latest count is older, and says whether that ended in time. */
  boolean renew(Duration age, Duration patience) {
    OutboxTable open = opener.table();
    if (open == null) {
      latest = List.of();
      return true;
    }
    BackgroundCall<List<Backlog>> call;
    synchronized (this) {
      if (counting == null || counting.isStale(age)) {
        counting =
            BackgroundCall.start(
                "outbox-count", () -> latest = database.inOwnConnection(open::backlog));
      }
      call = counting;
    }
    return call.await(patience);
  }

  /** Logs what some listeners had left at the latest count. */
  void log(Predicate<String> listeners, String sequel) {
    for (Backlog rows : latest) {
      if (listeners.test(rows.listener())) {
        Log.warn(
            "%s for %s (%s dead) %s kept in %s, %s."
                .formatted(
                    Text.count(rows.waiting() + rows.dead(), "row", "rows"),
                    rows.listener(),
                    rows.dead(),
                    rows.waiting() + rows.dead() == 1 ? "is" : "are",
                    name,
                    sequel));
      }
    }
  }
}
