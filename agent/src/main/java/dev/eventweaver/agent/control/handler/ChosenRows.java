package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.outbox.table.Administration;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.RowFilter;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;

/** The rows of one outbox table that a request's filters choose. */
record ChosenRows(TableRelay relay, RowFilter filter) {
  /**
   * One statement reads or changes at most so many, so that it holds its locks and its connection
   * only briefly.
   */
  static final int BATCH = 500;

  interface Query<T> {
    T on(OutboxTable table, Connection connection) throws SQLException;
  }

  /** The age counts back from now, however long the request goes on. */
  static ChosenRows of(TableRelay relay, Message request, List<ListenerInfo> known) {
    List<String> names = null;
    if (request.has("listener")) {
      Glob pattern = new Glob(request.text("listener"));
      names = listenersIn(relay).stream().filter(name -> matches(pattern, name, known)).toList();
    }
    long createdBy =
        request.has("olderThanMillis")
            ? ask(relay, (table, on) -> table.administration().now(on))
                - request.number("olderThanMillis")
            : Long.MAX_VALUE;
    return new ChosenRows(
        relay, new RowFilter(names, RowFilter.State.ANY, createdBy, Long.MAX_VALUE));
  }

  static List<String> listenersIn(TableRelay relay) {
    return ask(relay, OutboxTable::backlog).stream().map(Backlog::listener).toList();
  }

  /**
   * By name or class. The listener of a row may be gone, and then only its name tells the class.
   */
  private static boolean matches(Glob pattern, String name, List<ListenerInfo> known) {
    return pattern.matches(name)
        || pattern.matches(name.split("#", 2)[0])
        || known.stream()
            .anyMatch(listener -> listener.name().equals(name) && pattern.matches(listener));
  }

  ChosenRows in(RowFilter.State state) {
    return new ChosenRows(relay, filter.in(state));
  }

  ChosenRows upTo(long id) {
    return new ChosenRows(relay, filter.upTo(id));
  }

  Administration.Count count() {
    return ask(relay, (table, on) -> table.administration().count(on, filter));
  }

  List<Administration.Listed> list(int limit) {
    return ask(relay, (table, on) -> table.administration().list(on, filter, limit));
  }

  List<Administration.Brief> batchAfter(long id) {
    return ask(relay, (table, on) -> table.administration().page(on, filter, id, BATCH));
  }

  /**
   * Retries or discards those of the rows that are still in the chosen state, and returns how many.
   */
  int change(List<Long> ids, boolean retry) {
    try {
      return ask(
          relay,
          (table, on) ->
              retry
                  ? table.administration().retry(on, ids, filter.state())
                  : table.administration().discard(on, ids, filter.state()));
    } finally {
      relay.sweepNow();
    }
  }

  static <T> T ask(TableRelay relay, Query<T> query) {
    try {
      OutboxTable table = relay.awaitTable();
      return relay.database().inOwnConnection(connection -> query.on(table, connection));
    } catch (Refusal e) {
      throw new CommandFailure("The outbox is left alone, because " + e.getMessage() + ".", e);
    } catch (SQLException e) {
      throw new CommandFailure("No answer from " + relay.name() + ": " + e.getMessage(), e);
    }
  }
}
