package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Text;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The lines under a table that say which listeners a rule does not store, and why. */
final class Refusals {
  private Refusals() {}

  static List<String> lines(List<Message> rows) {
    Set<String> lines = new LinkedHashSet<>();
    for (Message row : rows) {
      List<Message> refusals = row.messages("refusals");
      for (Message refusal : refusals) {
        lines.add(
            row.text("listener")
                + ": "
                + Text.count(refusal.number("count"), "publication was", "publications were")
                + " refused, and not stored: "
                + refusal.text("reason"));
      }
      if (row.has("obstacle")
          && refusals.stream()
              .noneMatch(refusal -> refusal.text("reason").equals(row.text("obstacle")))) {
        lines.add(row.text("listener") + ": its rule is refused: " + row.text("obstacle"));
      }
    }
    return List.copyOf(lines);
  }
}
