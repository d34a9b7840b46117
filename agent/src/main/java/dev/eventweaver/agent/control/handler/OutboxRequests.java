package dev.eventweaver.agent.control.handler;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Connection;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.control.channel.Protocol;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.Outbox;
import dev.eventweaver.agent.outbox.relay.StoredListener;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.outbox.table.Administration;
import dev.eventweaver.agent.outbox.table.Administration.Listed;
import dev.eventweaver.agent.outbox.table.OutboxMessage;
import dev.eventweaver.agent.outbox.table.Row;
import dev.eventweaver.agent.outbox.table.RowFilter;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Serves {@code outbox}. */
final class OutboxRequests {

  private record Found(TableRelay relay, Listed listed) {}

  private final Engine engine;
  private final Connection client;
  private List<TableRelay> relays = List.of();

  OutboxRequests(Engine engine, Connection client) {
    this.engine = engine;
    this.client = client;
  }

  /** Filters come with actions of their own, because an older agent would ignore them. */
  Message serve(Message request) throws IOException {
    try {
      relays = chosen(engine.feature(Outbox.class).relays(), request.text("source", ""));
    } catch (Refusal e) {
      throw new CommandFailure("There is no outbox to look at, because " + e.getMessage() + ".", e);
    }
    String action = request.text("action");
    return switch (action) {
      case "list", "list matching" ->
          list(rows(request), request.flag("dead"), (int) request.number("limit"));
      case "summarise" -> summarise(rows(request), request.flag("dead"));
      case "show" -> show(find(ids(request).get(0)));
      case "retry" ->
          request.flag("all") ? changeMatching(request, true) : change(ids(request), true);
      case "discard" -> change(ids(request), false);
      case "retry matching" -> changeMatching(request, true);
      case "discard matching" -> changeMatching(request, false);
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

  private List<ChosenRows> rows(Message request) throws IOException {
    List<ListenerInfo> known = request.has("listener") ? engine.listeners() : List.of();
    List<ChosenRows> chosen =
        relays.stream().map(relay -> ChosenRows.of(relay, request, known)).toList();
    if (request.has("listener")
        && chosen.stream().allMatch(rows -> List.of().equals(rows.filter().listeners()))) {
      List<String> names =
          relays.stream().flatMap(relay -> ChosenRows.listenersIn(relay).stream()).toList();
      client.send(
          new Message()
              .with(
                  "note",
                  "No row is for a listener that matches "
                      + request.text("listener")
                      + "."
                      + (names.isEmpty()
                          ? ""
                          : " There are rows for "
                              + Text.clip(String.join(", ", names), 500)
                              + ".")));
    }
    return chosen;
  }

  private Message list(List<ChosenRows> chosen, boolean onlyDead, int limit) {
    List<Message> rows = new ArrayList<>();
    for (ChosenRows each : chosen) {
      for (Listed listed :
          each.in(onlyDead ? RowFilter.State.DEAD : RowFilter.State.ANY)
              .list(limit - rows.size())) {
        rows.add(describe(new Found(each.relay(), listed)));
      }
    }
    return totals(chosen).with("rows", rows);
  }

  private Message summarise(List<ChosenRows> chosen, boolean onlyDead) {
    CauseSummary summary = new CauseSummary();
    for (ChosenRows all : chosen) {
      // Up to the last row that there is now, or a busy publisher could keep this going.
      ChosenRows rows =
          all.in(onlyDead ? RowFilter.State.DEAD : RowFilter.State.ANY).upTo(all.count().lastId());
      for (List<Administration.Brief> batch = rows.batchAfter(0);
          !batch.isEmpty();
          batch = rows.batchAfter(batch.get(batch.size() - 1).id())) {
        batch.forEach(summary::add);
      }
    }
    return totals(chosen).with("groups", summary.groups());
  }

  private Message totals(List<ChosenRows> chosen) {
    List<Administration.Count> counts = chosen.stream().map(ChosenRows::count).toList();
    return new Message()
        .with("tables", relays.stream().map(TableRelay::name).toList())
        .with("waiting", counts.stream().mapToLong(Administration.Count::waiting).sum())
        .with("dead", counts.stream().mapToLong(Administration.Count::dead).sum());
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
        if (new ChosenRows(found.relay, RowFilter.ALL)
                .in(RowFilter.State.IDLE)
                .change(List.of(id), retry)
            == 1) {
          changed.add(id);
        }
      } catch (CommandFailure e) {
        throw new CommandFailure(
            "Row %s was not changed, perhaps because it is being delivered; these were: %s. %s"
                .formatted(id, changed, e.getMessage()),
            e);
      }
    }
    return new Message().with(retry ? "retried" : "discarded", changed.size());
  }

  /**
   * A client that takes steps is sent the plan, and asks for each batch. So it can decline, and
   * ending it stops the change.
   */
  private Message changeMatching(Message request, boolean retry) throws IOException {
    BatchedChange change = new BatchedChange(rows(request), retry, request.flag("waiting"));
    boolean stepwise = request.flag("steps");
    Message progress = change.plan();
    while (!stepwise || isWanted(progress)) {
      if (!change.step()) {
        return change.result();
      }
      progress = change.result();
    }
    return Protocol.error(
        "The agent is leaving, so the change has stopped. Run it again for the rest.");
  }

  private boolean isWanted(Message progress) throws IOException {
    client.send(progress.with("more", true));
    return client.receive() != null;
  }

  private Found find(long id) {
    List<Found> found = new ArrayList<>();
    for (TableRelay relay : relays) {
      ChosenRows.ask(relay, (table, on) -> table.administration().find(on, id))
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
}
