package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.trace.CountingSink;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Lays out what {@code top} was told. An older agent tells less. */
final class TopTables {
  private TopTables() {}

  /** The columns of deferred and stored listeners are there only if such a listener is. */
  static Table listeners(List<Message> rows) {
    Map<String, Function<Message, Object>> columns = new LinkedHashMap<>();
    columns.put("LISTENER", row -> name(row, rows));
    columns.put("MODE", row -> row.text("mode"));
    columns.put(">CALLS", row -> row.number("calls"));
    columns.put(">FAILED", row -> row.number("failures"));
    columns.put(">SKIPPED", row -> row.number("skipped"));
    columns.put(">P50", row -> time(row, "p50"));
    columns.put(">P99", row -> time(row, "p99"));
    columns.put(">MAX", row -> time(row, "max"));
    columns.put(">WAITED", row -> time(row, "waited"));
    columns.put(">QUEUE", row -> row.number("queue"));
    if (any(rows, "defer", "uncommitted")) {
      columns.put(">UNCOMMITTED", row -> row.number("uncommitted"));
    }
    if (any(rows, "outbox", "backlog") || any(rows, "durable", "dead")) {
      columns.put(">BACKLOG", row -> row.number("backlog"));
      columns.put(
          ">OLDEST", row -> row.number("backlog") == 0 ? "-" : Text.duration(row.number("oldest")));
      columns.put(">DEAD", row -> row.number("dead"));
    }
    Table table = new Table(columns.keySet().toArray(String[]::new));
    for (Message row : rows) {
      table.add(columns.values().stream().map(cell -> cell.apply(row)).toArray());
    }
    return table;
  }

  private static boolean any(List<Message> rows, String mode, String count) {
    return rows.stream()
        .anyMatch(
            row -> row.text("mode").equals(mode) || (row.has(count) && row.number(count) > 0));
  }

  /** Deliveries of one listener that are in one place share the line of the oldest. */
  static Table running(List<Message> deliveries, List<Message> rows, int maxLines) {
    Map<List<String>, List<Message>> places = new LinkedHashMap<>();
    for (Message delivery : deliveries) {
      places
          .computeIfAbsent(
              List.of(name(delivery, rows), delivery.text("where")), unused -> new ArrayList<>())
          .add(delivery);
    }
    Table table = new Table("RUNNING", ">FOR", "THREAD", "WHERE");
    for (List<Message> alike : places.values().stream().limit(maxLines).toList()) {
      Message oldest = alike.get(0);
      table.add(
          name(oldest, rows),
          (oldest.flag("before") ? "over " : "") + Text.duration(oldest.number("duration")),
          oldest.text("thread") + (alike.size() == 1 ? "" : " and " + (alike.size() - 1) + " more"),
          oldest.text("where"));
    }
    if (places.size() > maxLines) {
      table.add("... and " + (places.size() - maxLines) + " more", "", "", "");
    }
    return table;
  }

  /** With its signature if it shares its name. */
  private static String name(Message listener, List<Message> rows) {
    String name = listener.text("listener");
    boolean shared = rows.stream().filter(row -> row.text("listener").equals(name)).count() > 1;
    return shared ? name + listener.text("signature", "") : name;
  }

  /** The longest call is known for sure if it was a stall, as those are all timed. */
  private static String time(Message row, String field) {
    if (row.number("calls") == 0) {
      return "-";
    }
    boolean sure = field.equals("max") && row.number(field) >= CountingSink.STALL_NANOS;
    return (row.flag("estimated") && !sure ? "~" : "") + Text.duration(row.number(field));
  }
}
