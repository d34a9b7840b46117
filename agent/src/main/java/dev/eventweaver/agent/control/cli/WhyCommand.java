package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Parameters;

@Command(
    description = "Say which listeners hear an event, and why others do not.",
    footer = {
      "  eventweaver why 4242 OrderPlaced",
      "  eventweaver why shop.jar shop.OrderPlaced --json"
    })
final class WhyCommand extends ViewCommand {
  @Parameters(
      index = "1",
      paramLabel = "EVENT",
      description = "The event's class: its full name, or a simple name that is unique.")
  String event = "";

  @Override
  public Integer call() throws IOException {
    Message reply = ask(request().with("event", event));
    if (reply.number("copies") > 1) {
      Terminal.say(
          reply.number("copies")
              + " class loaders each have a class of this name; this is the answer for all.");
    }
    if (!reply.texts("withoutInstance").isEmpty()) {
      Terminal.say(
          "These listener classes hear nothing, as the attach found no instance of them: "
              + String.join(", ", reply.texts("withoutInstance"))
              + ". Objects that are built from now on are registered.");
    }
    if (reply.messages("listeners").isEmpty()) {
      print(
          "No listener of the application hears "
              + reply.text("event")
              + (reply.number("hidden") > 0
                  ? ". Add --all for the framework's own that may."
                  : ", and none comes close."));
      return ExitCode.OK;
    }
    List<Message> rows = reply.messages("listeners");
    Table table = new Table("LISTENER", "HEARS", "MODE", "WHY");
    for (Message row : rows) {
      table.add(label(row, rows), row.text("hears"), row.text("mode", "-"), row.text("reason", ""));
    }
    print(reply.text("event"));
    print(table);
    Refusals.lines(rows).forEach(this::print);
    return ExitCode.OK;
  }

  /** The name, with the parameter types where an overload shares it. */
  private static String label(Message row, List<Message> rows) {
    String name = row.text("listener");
    String signature = row.text("signature", "");
    boolean shared =
        rows.stream()
            .anyMatch(
                other ->
                    other.text("listener").equals(name)
                        && !other.text("signature", "").equals(signature));
    return shared ? name + signature : name;
  }
}
