package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;

@Command(
    description = "List who listens to which event, and where each runs.",
    footer = {
      "  eventweaver listeners 4242",
      "  eventweaver listeners shop.jar '*OrderPlaced' --json"
    })
final class ListenersCommand extends FilteredCommand {

  @Override
  public Integer call() throws IOException {
    List<Message> rows = ask(request()).messages("listeners");
    Table table = new Table("EVENT", "LISTENER", ">ORDER", "MODE", "RULE", "OWNER", "CONDITION");
    for (Message row : rows) {
      long instances = row.number("instances");
      table.add(
          row.text("event"),
          row.text("listener") + (instances > 1 ? " (x" + instances + ")" : ""),
          order(row.number("order")),
          row.text("mode") + (row.has("phase") ? ", " + row.text("phase") : ""),
          row.text("rule", row.has("pinned") && !row.flag("deferrable") ? "(pinned)" : "-"),
          row.text("owner"),
          row.text("condition", "-"));
    }
    print(table);
    Refusals.lines(rows).forEach(this::print);
    if (rows.isEmpty()) {
      Terminal.say("No listener was found." + (all ? "" : " Add --all for the framework's own."));
    }
    return ExitCode.OK;
  }

  private static String order(long order) {
    return order == Integer.MAX_VALUE
        ? "last"
        : order == Integer.MIN_VALUE ? "first" : Long.toString(order);
  }
}
