package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.carry.CapturedContext;
import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.outbox.codec.Entities;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.codec.Unreadable;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.database.LostCommit;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.Row;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Unchecked;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.trace.Redelivery;
import dev.eventweaver.agent.trace.Span;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One attempt at a claimed row, on a worker: reads the event and runs the listener. */
final class DeliveryAttempt {
  private static final int MAX_CAUSES = 8;
  private static final String NOT_REPEATABLE =
      "If an earlier attempt committed this write, let the listener accept that, or use durable=, which rolls a failed attempt back. ";
  private static final Set<String> LATE_RESULTS =
      Set.of(
          "java.util.concurrent.Future",
          "java.util.concurrent.CompletionStage",
          "java.util.concurrent.Flow$Publisher",
          "org.reactivestreams.Publisher");

  private final RelayContext shared;
  private final Database database;
  private final OutboxTable table;
  private final Lease lease;
  private final Row row;
  private final StoredListener stored;
  private final CallableListener listener;
  private @Nullable Span span;

  DeliveryAttempt(
      RelayContext shared,
      Database database,
      OutboxTable table,
      Lease lease,
      StoredListener stored) {
    this.shared = shared;
    this.database = database;
    this.table = table;
    this.lease = lease;
    this.stored = stored;
    row = lease.claim.row();
    listener = stored.callable();
  }

  /**
   * Gives the lease its outcome. Returns false if the row is for an instance that has what this one
   * lacks.
   */
  boolean run() {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    thread.setContextClassLoader(listener.loader());
    shared.strands().delivering.swap(lease.strand.id);
    try (Entities.Session ofContext = stored.codec().openSession(null)) {
      EventCodec.Payload payload =
          stored.codec().parse(row.message().event(), row.message().payload());
      restore(payload.context(ofContext)).run(() -> deliver(payload));
    } catch (Throwable thrown) {
      if (span == null
          && thrown instanceof Unreadable why
          && why.prospect() == Unreadable.Prospect.ELSEWHERE) {
        release(why.getMessage());
        return false;
      }
      fail(thrown);
    } finally {
      shared.strands().delivering.swap(null);
      thread.setContextClassLoader(own);
    }
    return true;
  }

  private CapturedContext restore(Map<String, @Nullable Object> context) throws Throwable {
    try {
      return listener.carrier().restore(context, listener.context());
    } catch (ContextCarrier.NotCarried missing) {
      throw new Unreadable(
          Unreadable.Prospect.ELSEWHERE,
          "The row has a value for a thread local that this JVM does not carry. Give carry="
              + Text.clip(missing.name, 200)
              + ".");
    }
  }

  private void deliver(EventCodec.Payload payload) {
    try {
      if (lease.route == Route.DURABLE ? callInTransaction(payload) : call(payload)) {
        shared.tracer().end(begin(), null);
        lease.end(lease.route == Route.DURABLE ? new Outcome.Committed() : new Outcome.Delivered());
      } else {
        shared.listeners().refresh();
        shared
            .tracer()
            .skip(
                begin(),
                release("The listener was closed, or does not take this event from the outbox."));
      }
    } catch (SQLException | TimeoutException | Unreadable e) {
      throw Unchecked.rethrow(e);
    }
  }

  private boolean call(EventCodec.Payload payload) throws TimeoutException, Unreadable {
    try (Entities.Session entities = stored.codec().openSession(listener)) {
      Object event = payload.event(entities);
      begin();
      return callListener(event);
    }
  }

  private Span begin() {
    if (span == null) {
      long overdue = row.dueInMillis() == null ? 0 : Math.max(0, -row.dueInMillis());
      Redelivery how =
          new Redelivery(
              RelayContext.modeOf(lease.route),
              row.id(),
              lease.claim.attempt(),
              row.message().origin(),
              TimeUnit.MILLISECONDS.toNanos(overdue));
      span = shared.tracer().origins().redeliver(row.message().event(), listener.info(), how);
    }
    return span;
  }

  private boolean callListener(Object event) throws TimeoutException {
    lease.enter();
    boolean taken;
    try {
      taken = listener.receive(event, begin());
    } catch (Throwable thrown) {
      if (lease.leave()) {
        throw timeout(thrown);
      }
      throw thrown;
    }
    if (lease.leave()) {
      throw timeout(null);
    }
    return taken;
  }

  private TimeoutException timeout(@Nullable Throwable interrupted) {
    TimeoutException timeout =
        new TimeoutException(
            "It ran longer than timeout="
                + shared.settings().timeoutMillis()
                + "ms, and was interrupted.");
    timeout.initCause(interrupted);
    return timeout;
  }

  private boolean callInTransaction(EventCodec.Payload payload)
      throws SQLException, TimeoutException, Unreadable {
    warnIfItResumesElsewhere();
    try (Database.ListenerTransaction transaction = database.begin(listener)) {
      Connection connection = transaction.connection();
      if (!table.isReachedBy(connection)) {
        throw new LostCommit("its connection leads to another database than the outbox's", null);
      }
      if (table.failsOnRenewal(connection, transaction.isolation())) {
        lease.locked = true;
        requireOwn(table.leases().lock(connection, lease.claim));
      }
      table.markTransaction(connection);
      if (!call(payload)) {
        return false;
      }
      transaction.commit(this::deleteRow);
      return true;
    }
  }

  /**
   * As the last statement, this also proves that the transaction is alive and that nobody else has
   * the row.
   */
  private boolean deleteRow(Connection connection) throws SQLException {
    try {
      table.requireSameTransaction(connection);
      requireOwn(table.leases().delete(connection, lease.claim));
      return true;
    } catch (SQLException e) {
      if (!connection.isValid(5)) {
        throw e;
      }
      throw new LostCommit(
          "the database had ended it, as it does after a failed statement or a deadlock that the listener catches",
          e);
    }
  }

  private static void requireOwn(boolean own) {
    if (!own) {
      throw new IllegalStateException(
          "Its lease had run out, and the row is another attempt's. Its work is rolled back.");
    }
  }

  private void warnIfItResumesElsewhere() {
    Method method = listener.method();
    if (method != null
        && stored.isFirstCall()
        && (Classes.hierarchy(method.getReturnType()).stream()
                .map(Class::getName)
                .anyMatch(LATE_RESULTS::contains)
            || listener.info().signature().contains("kotlin.coroutines.Continuation"))) {
      Log.warnOnce(
          listener.info().name()
              + " goes on with its work on another thread, outside the transaction of durable=. So that work happens at least once, not exactly once. Make it safe to repeat, and use outbox= for it.");
    }
  }

  private String release(String reason) {
    String note = "Left for later, or for another instance: " + reason;
    lease.end(new Outcome.Released(note));
    Log.warnOnce("Rows for " + listener.info().name() + " are kept in the outbox. " + note);
    return reason;
  }

  private void fail(Throwable thrown) {
    int attempt = lease.claim.attempt();
    boolean repeats = attempt > 1 && lease.route == Route.OUTBOX && violatesConstraint(thrown);
    String cause = (repeats ? NOT_REPEATABLE : "") + causeOf(thrown);
    Outcome outcome =
        thrown instanceof Unreadable why && why.prospect() == Unreadable.Prospect.NONE
            ? new Outcome.Dead(cause, attempt)
            : shared.settings().retries().after(attempt, cause);
    Span failed = begin();
    if (outcome instanceof Outcome.Dead) {
      failed.mark(Span.Mark.DEAD);
    }
    shared.tracer().end(failed, thrown);
    if (lease.outcome() != null) {
      return;
    }
    if (thrown instanceof Unreadable || (outcome instanceof Outcome.Retry && attempt > 1)) {
      Log.error(lease.describeFailure(outcome) + ": " + cause);
    } else {
      Log.error(lease.describeFailure(outcome), thrown);
    }
    lease.end(outcome);
  }

  private static String causeOf(Throwable thrown) {
    if (thrown instanceof Unreadable why) {
      return why.getMessage();
    }
    StringBuilder text = new StringBuilder(Text.describe(thrown));
    Throwable cause = thrown.getCause();
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++, cause = cause.getCause()) {
      text.append("; caused by ").append(Text.describe(cause));
    }
    return text.toString();
  }

  private static boolean violatesConstraint(Throwable thrown) {
    return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
        .limit(MAX_CAUSES)
        .anyMatch(
            cause ->
                cause instanceof SQLException sql
                    && String.valueOf(sql.getSQLState()).startsWith("23"));
  }
}
