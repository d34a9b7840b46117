package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.List;

/** What {@code check} prints: the faults, the verdicts with their grounds, and the rules. */
final class CheckText {
  private CheckText() {}

  static void show(Message verdicts) {
    List<Message> rows = verdicts.messages("listeners");
    if (rows.isEmpty()) {
      Terminal.say("There is no listener to check.");
      return;
    }
    showFaults(rows);
    Table table = new Table("LISTENER", "VERDICT", ">SAVES EACH", ">IN ALL");
    for (Message row : rows) {
      long count = row.number("deliveries");
      boolean saves = row.number("saved") > 0;
      table.add(
          name(row, rows),
          row.text("verdict")
              + (count == 0
                  ? ""
                  : (row.text("verdict").equals("unseen") ? " in part of " : " in ")
                      + deliveries(count))
              + (row.has("pinned")
                  ? ", cannot be deferred"
                  : row.has("moved") ? ", moved already" : ""),
          saves ? Text.duration(row.number("savedEach")) : "-",
          saves ? Text.duration(row.number("saved")) : "-");
    }
    table.print();
    rows.forEach(row -> explain(row, rows));
    Terminal.print("");
    Terminal.print(
        "Safe means no hazard in the deliveries of "
            + Text.duration(verdicts.number("elapsed"))
            + "; unseen, that it did not run or was not seen whole. A check cannot know:");
    verdicts.texts("limits").forEach(limit -> Terminal.print("  - " + limit));
    Terminal.print("");
    advise(verdicts.texts("rules"), rows);
  }

  private static void advise(List<String> rules, List<Message> rows) {
    for (Message row : rows) {
      if (row.has("unadvised")) {
        Terminal.print("No rule for " + name(row, rows) + ": " + row.text("unadvised") + ".");
      } else if (row.messages("faults").isEmpty() && !row.texts("rules").isEmpty()) {
        Terminal.print(
            last(row.texts("rules"))
                + " saves each publisher "
                + Text.duration(row.number("median"))
                + ".");
        for (Message endpoint : row.messages("endpoints")) {
          Terminal.print(
              "  "
                  + endpoint.text("endpoint")
                  + " waits "
                  + Text.duration(endpoint.number("savedEach"))
                  + " for each delivery, on average.");
        }
        if (row.has("alternative")) {
          Terminal.print(
              "  To have it survive a kill as well, give "
                  + last(row.texts("alternative"))
                  + " instead.");
        }
      }
    }
    if (!rules.isEmpty()) {
      Terminal.print("");
      Terminal.print("Rules to paste:");
      rules.forEach(rule -> Terminal.print("  " + rule));
    } else if (rows.stream().noneMatch(row -> row.has("unadvised"))) {
      Terminal.print(
          "No rule is advised: no listener is both safe and slow, with a median of 5 ms or more in its publisher.");
    }
  }

  private static String last(List<String> rules) {
    return rules.get(rules.size() - 1);
  }

  private static void explain(Message row, List<Message> rows) {
    List<String> lines = new ArrayList<>();
    for (Message hazard : row.messages("hazards")) {
      lines.add(hazard.text("kind") + ": it " + hazard.text("detail"));
      lines.add(
          "  "
              + Text.count(hazard.number("count"), "time", "times")
              + ", at "
              + hazard.text("place"));
      lines.add("  remedy: " + hazard.text("remedy"));
    }
    row.texts("unknown").forEach(why -> lines.add("not known: " + why));
    if (row.has("unstorable")) {
      lines.add("not storable by outbox=: " + row.text("unstorable"));
    }
    if (row.has("pinned")) {
      lines.add("it cannot be deferred: " + row.text("pinned"));
    } else if (row.messages("hazards").isEmpty()
        || row.has("moved")
        || !row.texts("rules").isEmpty()) {
      row.texts("caveats").forEach(caveat -> lines.add("note: " + caveat));
    }
    if (!lines.isEmpty()) {
      Terminal.print("");
      Terminal.print(name(row, rows));
      lines.forEach(line -> Terminal.print("  " + line));
    }
  }

  private static String name(Message row, List<Message> rows) {
    String name = row.text("listener");
    boolean overloaded =
        rows.stream().anyMatch(other -> other != row && other.text("listener").equals(name));
    return overloaded ? name + row.text("signature", "") : name;
  }

  static String deliveries(long count) {
    return Text.count(count, "delivery", "deliveries");
  }

  private static void showFaults(List<Message> rows) {
    for (Message row : rows) {
      for (Message fault : row.messages("faults")) {
        List<String> rules = fault.texts("rules");
        Terminal.print(
            "FAULT " + fault.text("kind") + ": " + name(row, rows) + " " + fault.text("detail"));
        Terminal.print(
            "  at "
                + fault.text("place")
                + ", published at "
                + fault.text("site", "a line that is not known"));
        Terminal.print("  so " + fault.text("consequence"));
        Terminal.print(
            "  mend it now: " + (rules.isEmpty() ? "no rule can" : String.join(",", rules)));
        Terminal.print("  for good: " + fault.text("change"));
        Terminal.print("");
      }
    }
  }
}
