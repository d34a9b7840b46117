package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.Outbox;
import dev.eventweaver.agent.outbox.relay.Addressee;
import dev.eventweaver.agent.outbox.relay.Station;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.outbox.table.Letter;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.OutboxTable.Listed;
import dev.eventweaver.agent.outbox.table.Row;
import dev.eventweaver.agent.outbox.table.Unusable;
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

  private record Found(Station station, Listed listed) {}

  private final Outbox outbox;
  private List<Station> stations = List.of();

  OutboxRequests(Engine engine) {
    outbox = engine.feature(Outbox.class);
  }

  Message serve(Message request) {
    try {
      stations = chosen(outbox.stations(), request.text("source", ""));
    } catch (Unusable e) {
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

  private static List<Station> chosen(List<Station> all, String source) {
    List<Station> chosen =
        all.stream()
            .filter(each -> source.isEmpty() || each.database().id().equals(source))
            .toList();
    if (chosen.isEmpty() && !source.isEmpty()) {
      throw new CommandFailure(
          "No outbox is in " + source + ". There is " + all.stream().map(Station::name).toList());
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
    for (Station station : stations) {
      int room = limit - rows.size();
      for (Listed listed : ask(station, (table, on) -> table.list(on, onlyDead, 0, room))) {
        rows.add(describe(new Found(station, listed)));
      }
      for (Backlog backlog : ask(station, OutboxTable::backlog)) {
        waiting += backlog.waiting();
        dead += backlog.dead();
      }
    }
    return new Message()
        .with("tables", stations.stream().map(Station::name).toList())
        .with("waiting", waiting)
        .with("dead", dead)
        .with("rows", rows);
  }

  private static Message show(Found found) {
    return describe(found).with("payload", found.listed.row().letter().payload());
  }

  private static Message describe(Found found) {
    Row row = found.listed.row();
    Letter letter = row.letter();
    Long dueIn = row.dueInMillis();
    Addressee addressee = found.station.addressee(letter.address());
    long first = found.listed.firstOfStrand();
    return new Message()
        .with("id", row.id())
        .with("state", dueIn == null ? "dead" : row.attempts() > 0 ? "retrying" : "waiting")
        .with("listener", letter.address().listener())
        .with("bean", letter.address().bean().isEmpty() ? null : letter.address().bean())
        .with("event", letter.event())
        .with("created", Instant.ofEpochMilli(row.created()).toString())
        .with("ageMillis", Math.max(0, row.ageMillis()))
        .with("dueInMillis", dueIn == null ? null : (Object) Math.max(0, dueIn))
        .with("attempts", row.attempts())
        .with("behind", dueIn == null || first == row.id() ? null : (Object) first)
        .with(
            "lacking",
            addressee == null
                ? "listener"
                : addressee.codec().knows(letter.event()) ? null : "class")
        .with("failure", row.failure())
        .with("source", found.station.database().id());
  }

  /** Looks all rows up first, so that a mistyped id changes nothing. */
  private Message change(List<Long> ids, boolean retry) {
    List<Long> changed = new ArrayList<>();
    for (Found found : ids.stream().map(this::find).toList()) {
      long id = found.listed.row().id();
      try {
        if (ask(
            found.station, (table, on) -> retry ? table.revive(on, id) : table.discard(on, id))) {
          changed.add(id);
        }
      } catch (CommandFailure e) {
        throw new CommandFailure(
            "Row %s was not changed, perhaps because it is being delivered; these were: %s. %s"
                .formatted(id, changed, e.getMessage()),
            e);
      } finally {
        found.station.sweepNow();
      }
    }
    return new Message().with(retry ? "retried" : "discarded", changed.size());
  }

  /** In the order of their ids, so that no row gets ahead of an older one of its strand. */
  private Message retryAll() {
    long retried = 0;
    for (Station station : stations) {
      for (List<Long> page = deadAfter(station, 0);
          !page.isEmpty();
          page = deadAfter(station, page.get(page.size() - 1))) {
        for (long id : page) {
          retried += ask(station, (table, on) -> table.revive(on, id)) ? 1 : 0;
        }
      }
      station.sweepNow();
    }
    return new Message().with("retried", retried);
  }

  private static List<Long> deadAfter(Station station, long id) {
    return ask(station, (table, on) -> table.list(on, true, id, PAGE)).stream()
        .map(listed -> listed.row().id())
        .toList();
  }

  private Found find(long id) {
    List<Found> found = new ArrayList<>();
    for (Station station : stations) {
      ask(station, (table, on) -> table.find(on, id))
          .forEach(listed -> found.add(new Found(station, listed)));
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
              .formatted(id, found.stream().map(each -> each.station.database().id()).toList()));
    }
    return found.get(0);
  }

  private static <T> T ask(Station station, Query<T> query) {
    try {
      OutboxTable table = station.awaitTable(false);
      return station.database().alone(connection -> query.on(table, connection));
    } catch (Unusable e) {
      throw new CommandFailure("The outbox is left alone, because " + e.getMessage() + ".", e);
    } catch (SQLException e) {
      throw new CommandFailure("No answer from " + station.name() + ": " + e.getMessage(), e);
    }
  }
}
