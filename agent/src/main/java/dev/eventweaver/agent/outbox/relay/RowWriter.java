package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.table.OutboxMessage;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.support.jvm.Threads;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Stores rows on a connection of its own, for publishers that have none to use. Such a publisher
 * may hold one of the pool's all the same, so it never waits for another without a limit.
 */
final class RowWriter {
  private static final int MAX_BATCH = 100;

  private final Database database;
  private final TableOpener opener;
  private final String name;
  private final Deque<Write> waiting = new ArrayDeque<>();
  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(
          0,
          1,
          30,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          work -> Threads.daemon("outbox-writer", work));
  private boolean scheduled;

  private static final class Write {
    final OutboxMessage message;
    long id;
    @Nullable Exception failure;
    boolean done;

    Write(OutboxMessage message) {
      this.message = message;
    }
  }

  RowWriter(Database database, TableOpener opener, String name) {
    this.database = database;
    this.opener = opener;
    this.name = name;
  }

  /**
   * Returns the row's id, once it is committed.
   *
   * @throws Refusal if it is certain that no row was stored
   */
  synchronized long write(OutboxMessage message, Duration patience) throws Refusal, SQLException {
    Write write = new Write(message);
    waiting.add(write);
    if (!scheduled) {
      thread.execute(this::writeAll);
      scheduled = true;
    }
    if (!Monitors.until(this, () -> write.done, System.nanoTime() + patience.toNanos())
        && waiting.remove(write)) {
      throw new Refusal(
          Refusal.Kind.CONNECTION,
          database.name()
              + " had no free connection for its row; publish in a transaction, or enlarge the pool");
    }
    Monitors.until(this, () -> write.done, System.nanoTime() + Long.MAX_VALUE / 2);
    if (write.failure instanceof Refusal refusal) {
      throw refusal;
    }
    if (write.failure != null) {
      throw write.failure instanceof SQLException e ? e : new SQLException(write.failure);
    }
    return write.id;
  }

  private void writeAll() {
    while (hasMore()) {
      List<Write> batch = new ArrayList<>();
      Exception failure = null;
      try {
        OutboxTable table = opener.await(null);
        database.inOwnConnection(connection -> insert(table, connection, take(batch)));
      } catch (Refusal | SQLException | RuntimeException | LinkageError e) {
        failure = e instanceof Exception known ? known : new IllegalStateException(e);
        if (batch.isEmpty()) {
          take(batch);
          failure = failure instanceof Refusal ? failure : TableOpener.unreachable(name, failure);
        }
      }
      finish(batch, failure);
    }
  }

  private static boolean insert(OutboxTable table, Connection connection, List<Write> batch)
      throws SQLException {
    List<Long> ids =
        batch.isEmpty()
            ? List.of()
            : table.insert(connection, batch.stream().map(write -> write.message).toList());
    for (int i = 0; i < ids.size(); i++) {
      batch.get(i).id = ids.get(i);
    }
    return true;
  }

  private synchronized boolean hasMore() {
    scheduled = !waiting.isEmpty();
    return scheduled;
  }

  private synchronized List<Write> take(List<Write> batch) {
    while (!waiting.isEmpty() && batch.size() < MAX_BATCH) {
      batch.add(waiting.remove());
    }
    return batch;
  }

  private synchronized void finish(List<Write> batch, @Nullable Exception failure) {
    // A row with an id is committed, even if its connection could not be given back.
    for (Write write : batch) {
      write.failure = write.id == 0 ? failure : null;
      write.done = true;
    }
    notifyAll();
  }

  /** Lets its thread end as soon as it is idle. Rows can still be stored. */
  void stop() {
    thread.setKeepAliveTime(1, TimeUnit.NANOSECONDS);
  }
}
