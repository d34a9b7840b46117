package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.outbox.codec.Unreadable;
import dev.eventweaver.agent.outbox.codec.Unreadable.Prospect;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.table.Claims.Claim;
import dev.eventweaver.agent.outbox.table.Letter;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.Row;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.Span;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One attempt at a strand: deletes its oldest row and runs the listener, in one transaction. */
final class Courier {
  private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(5);
  private static final int MAX_CAUSES = 8;

  private final Station station;
  private final Office office;
  private final OutboxTable table;
  private @Nullable Claim claim;
  private @Nullable Span span;

  /** Why the row is for another instance. */
  private @Nullable String lacking;

  private @Nullable Throwable failure;

  Courier(Station station, Office office, OutboxTable table) {
    this.station = station;
    this.office = office;
    this.table = table;
  }

  /** Returns whether the strand may have another row that is due. */
  boolean deliverNext(long strand) {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    office.strands().delivering.swap(strand);
    try (Database.Unit unit = station.database().begin()) {
      claim = table.claims().take(unit.connection(), strand);
      if (claim != null) {
        attempt(claim.row(), unit);
      }
    } catch (Throwable thrown) {
      // A rollback that fails as well must not hide the cause.
      failure = failure != null ? failure : thrown;
    } finally {
      office.strands().delivering.swap(null);
      thread.setContextClassLoader(own);
    }
    try {
      return settle(strand);
    } catch (SQLException | RuntimeException e) {
      station.troubled(e);
      return false;
    } finally {
      if (span != null && lacking != null) {
        office.tracer().skip(span, lacking);
      } else if (span != null) {
        office.tracer().end(span, failure);
      }
    }
  }

  private void attempt(Row row, Database.Unit unit) throws SQLException {
    Letter letter = row.letter();
    Addressee addressee = station.addressee(letter.address());
    if (addressee == null) {
      lacking = "There is no such listener.";
      return;
    }
    CallableListener receiver = addressee.receiver();
    // So that a rule for this event is not reported as unused in a run that only recovers.
    office.rules().get().decide(receiver.info(), letter.event());
    Thread.currentThread().setContextClassLoader(receiver.loader());
    try {
      Object event = addressee.codec().read(letter.event(), letter.payload());
      begin(row, receiver);
      unit.entering(receiver.info());
      if (!receiver.receive(event)) {
        office.addresses().refresh();
        lacking = "The listener was closed, or does not take this event from the outbox.";
        return;
      }
    } catch (Throwable thrown) {
      if (span == null
          && thrown instanceof Unreadable why
          && why.prospect() == Prospect.ELSEWHERE) {
        lacking = why.getMessage();
      } else {
        begin(row, receiver);
        failure = thrown;
      }
      return;
    } finally {
      // An interrupt that the listener left behind would fail the commit.
      Thread.interrupted();
    }
    unit.commit();
  }

  private void begin(Row row, CallableListener receiver) {
    if (span == null) {
      long overdue = row.dueInMillis() == null ? 0 : Math.max(0, -row.dueInMillis());
      Redelivery how =
          new Redelivery(
              row.id(),
              row.attempts() + 1,
              row.letter().origin(),
              TimeUnit.MILLISECONDS.toNanos(overdue));
      span = office.tracer().origins().redeliver(row.letter().event(), receiver.info(), how);
    }
  }

  /** Runs after the transaction has ended, so that a worker never holds two connections. */
  private boolean settle(long strand) throws SQLException {
    if (claim == null) {
      if (failure != null) {
        station.troubled(failure);
      }
      return false;
    }
    Row row = claim.row();
    if (lacking != null) {
      String note = Text.plain("Left for later, or for another instance: " + lacking);
      // A listener that was just closed may soon have a successor.
      if (span == null) {
        station.leave(strand);
      }
      if (!note.equals(row.failure())) {
        station.database().alone(connection -> table.annotate(connection, row.id(), note));
      }
      Log.warnOnce(
          "Rows for " + row.letter().address().listener() + " are kept in the outbox. " + note);
      return false;
    }
    return failure == null ? claim.more() : failed(row, failure);
  }

  private boolean failed(Row row, Throwable thrown) throws SQLException {
    Options options = office.options().get();
    int attempt = row.attempts() + 1;
    String cause = causeOf(thrown);
    String subject =
        "%s failed on %s (row %s, attempt %s)"
            .formatted(row.letter().address().listener(), row.letter().event(), row.id(), attempt);
    boolean hopeless = thrown instanceof Unreadable why && why.prospect() == Prospect.NONE;
    boolean last = hopeless || attempt > options.count(Key.RETRIES);
    long backoff = backoff(options.duration(Key.BACKOFF), attempt);
    String sequel = ", and will be tried again if its row is still there";
    try {
      boolean kept =
          station
              .database()
              .alone(
                  connection ->
                      last
                          ? table.bury(connection, row.id(), cause)
                          : table.postpone(connection, row.id(), cause, backoff));
      sequel =
          !kept
              ? ", but its row is gone: it was committed, or discarded"
              : last
                  ? ", and is now a dead letter; see outbox PID show " + row.id()
                  : ", and is tried again in " + Text.duration(backoff * 1_000_000);
      if (kept && !last) {
        station.sweepIn(backoff);
      } else if (kept && span != null) {
        span.mark(Span.Mark.DEAD);
      }
      return last || !kept;
    } finally {
      if (thrown instanceof Unreadable || !(last || attempt == 1)) {
        Log.error(subject + sequel + ": " + cause);
      } else {
        Log.error(subject + sequel, thrown);
      }
    }
  }

  /** Doubles with each attempt. */
  private static long backoff(Duration first, int attempt) {
    long longest = Math.max(first.toMillis(), LONGEST_BACKOFF.toMillis());
    return Math.min(longest, first.toMillis() << Math.min(Math.max(attempt - 1, 0), 30));
  }

  private static String causeOf(Throwable thrown) {
    if (thrown instanceof Unreadable why) {
      return Text.plain(why.getMessage());
    }
    StringBuilder text = new StringBuilder(Text.describe(thrown));
    Throwable cause = thrown.getCause();
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++, cause = cause.getCause()) {
      text.append("; caused by ").append(Text.describe(cause));
    }
    return Text.plain(text.toString());
  }
}
