package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.Message;
import dev.eventweaver.agent.support.log.Terminal;
import java.io.IOException;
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
              + ", and none comes close.");
      return ExitCode.OK;
    }
    Table table = new Table("LISTENER", "HEARS", "WHY");
    for (Message row : reply.messages("listeners")) {
      table.add(row.text("listener"), row.text("hears"), row.text("reason", ""));
    }
    print(reply.text("event"));
    print(table);
    return ExitCode.OK;
  }
}
