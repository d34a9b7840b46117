package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.Outbox;
import dev.eventweaver.agent.outbox.relay.StoredListener;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.outbox.table.OutboxMessage;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.OutboxTable.Listed;
import dev.eventweaver.agent.outbox.table.Row;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Serves {@code outbox}. */
final class OutboxRequests {
  private static final int PAGE = 500;

  private interface Query<T> {
    T on(OutboxTable table, Connection connection) throws SQLException;
  }

  private record Found(TableRelay relay, Listed listed) {}

  private final Outbox outbox;
  private List<TableRelay> relays = List.of();

  OutboxRequests(Engine engine) {
    outbox = engine.feature(Outbox.class);
  }

  Message serve(Message request) {
    try {
      relays = chosen(outbox.relays(), request.text("source", ""));
    } catch (Refusal e) {
      throw new CommandFailure("There is no outbox to look at, because " + e.getMessage() + ".", e);
    }
    String action = request.text("action");
    return switch (action) {
      case "list" -> list(request.flag("dead"), (int) request.number("limit"));
      case "show" -> show(find(ids(request).get(0)));
      case "retry" -> request.flag("all") ? retryAll() : change(ids(request), true);
      case "discard" -> change(ids(request), false);
      default ->
          throw new CommandFailure("This agent cannot " + action + " rows. Attach a newer one.");
    };
  }

  private static List<TableRelay> chosen(List<TableRelay> all, String source) {
    List<TableRelay> chosen =
        all.stream()
            .filter(each -> source.isEmpty() || each.database().id().equals(source))
            .toList();
    if (chosen.isEmpty() && !source.isEmpty()) {
      throw new CommandFailure(
          "No outbox is in "
              + source
              + ". There is "
              + all.stream().map(TableRelay::name).toList());
    }
    return chosen;
  }

  private static List<Long> ids(Message request) {
    return request.texts("ids").stream().map(Long::valueOf).distinct().toList();
  }

  private Message list(boolean onlyDead, int limit) {
    List<Message> rows = new ArrayList<>();
    long waiting = 0;
    long dead = 0;
    for (TableRelay relay : relays) {
      int room = limit - rows.size();
      for (Listed listed : ask(relay, (table, on) -> table.list(on, onlyDead, 0, room))) {
        rows.add(describe(new Found(relay, listed)));
      }
      for (Backlog backlog : ask(relay, OutboxTable::backlog)) {
        waiting += backlog.waiting();
        dead += backlog.dead();
      }
    }
    return new Message()
        .with("tables", relays.stream().map(TableRelay::name).toList())
        .with("waiting", waiting)
        .with("dead", dead)
        .with("rows", rows);
  }

  private static Message show(Found found) {
    return describe(found).with("payload", found.listed.row().message().payload());
  }

  private static Message describe(Found found) {
    Row row = found.listed.row();
    OutboxMessage message = row.message();
    Long dueIn = row.dueInMillis();
    StoredListener stored = found.relay.listenerAt(message.address());
    int failed = row.attempts() - (row.isRunning() ? 1 : 0);
    long first = found.listed.firstOfStrand();
    return new Message()
        .with("id", row.id())
        .with("state", dueIn == null ? "dead" : failed > 0 ? "retrying" : "waiting")
        .with("listener", message.address().listener())
        .with("bean", message.address().bean().isEmpty() ? null : message.address().bean())
        .with("event", message.event())
        .with("created", Instant.ofEpochMilli(row.created()).toString())
        .with("ageMillis", Math.max(0, row.ageMillis()))
        .with("dueInMillis", dueIn == null || row.isRunning() ? null : (Object) Math.max(0, dueIn))
        .with("attempts", failed)
        .with("running", row.isRunning() ? true : null)
        .with("behind", dueIn == null || first == row.id() ? null : (Object) first)
        .with(
            "lacking",
            stored == null ? "listener" : stored.codec().knows(message.event()) ? null : "class")
        .with("failure", row.isRunning() ? null : row.failure())
        .with("source", found.relay.database().id());
  }

  /** Looks all rows up first, so that a mistyped id changes nothing. */
  private Message change(List<Long> ids, boolean retry) {
    List<Long> changed = new ArrayList<>();
    List<Found> all = ids.stream().map(this::find).toList();
    for (Found found : all) {
      if (found.listed.row().isRunning()) {
        throw new CommandFailure(
            "Row "
                + found.listed.row().id()
                + " is being delivered, so nothing was changed. Try again when its attempt has ended; timeout= ends those that hang.");
      }
    }
    for (Found found : all) {
      long id = found.listed.row().id();
      try {
        if (ask(found.relay, (table, on) -> retry ? table.retry(on, id) : table.discard(on, id))) {
          changed.add(id);
        }
      } catch (CommandFailure e) {
        throw new CommandFailure(
            "Row %s was not changed, perhaps because it is being delivered; these were: %s. %s"
                .formatted(id, changed, e.getMessage()),
            e);
      } finally {
        found.relay.sweepNow();
      }
    }
    return new Message().with(retry ? "retried" : "discarded", changed.size());
  }

  /** In the order of their ids, so that no row gets ahead of an older one of its strand. */
  private Message retryAll() {
    long retried = 0;
    for (TableRelay relay : relays) {
      for (List<Long> page = deadAfter(relay, 0);
          !page.isEmpty();
          page = deadAfter(relay, page.get(page.size() - 1))) {
        for (long id : page) {
          retried += ask(relay, (table, on) -> table.retry(on, id)) ? 1 : 0;
        }
      }
      relay.sweepNow();
    }
    return new Message().with("retried", retried);
  }

  private static List<Long> deadAfter(TableRelay relay, long id) {
    return ask(relay, (table, on) -> table.list(on, true, id, PAGE)).stream()
        .map(listed -> listed.row().id())
        .toList();
  }

  private Found find(long id) {
    List<Found> found = new ArrayList<>();
    for (TableRelay relay : relays) {
      ask(relay, (table, on) -> table.find(on, id))
          .forEach(listed -> found.add(new Found(relay, listed)));
    }
    if (found.isEmpty()) {
      throw new CommandFailure(
          "The outbox has no row "
              + id
              + ". It may have been delivered; outbox PID lists the rest.");
    }
    if (found.size() > 1) {
      throw new CommandFailure(
          "Several outboxes have a row %s. Choose one with --source: %s."
              .formatted(id, found.stream().map(each -> each.relay.database().id()).toList()));
    }
    return found.get(0);
  }

  private static <T> T ask(TableRelay relay, Query<T> query) {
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
