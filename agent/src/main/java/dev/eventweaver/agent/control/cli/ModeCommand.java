package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.log.Terminal;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Move listeners off the publishing thread, or back onto it.",
      "Holds from the next publication; order is kept across the switch. Exits 1 if nothing known matches, and keeps the rule for later listeners. Exits 1 too if the outbox refuses a listener, which then keeps its mode."
    },
    footer = {
      "  eventweaver mode 4242 defer 'shop.Mailer#onOrder'",
      "  eventweaver mode shop.jar sync '*OrderPlaced'",
      "  eventweaver mode shop.jar reset '*'"
    })
final class ModeCommand extends JvmCommand {
  @Option(
      names = {"-a", "--all"},
      description = "Show the framework's own listeners too.")
  boolean all;

  @Option(names = "--force", description = "Move a listener even if a check found it unsafe.")
  boolean force;

  @Parameters(
      index = "1",
      paramLabel = "defer|outbox|durable|async|sync|reset",
      description =
          "To workers after the commit; the same through a table, at least once; the same in one transaction with its row; into one queue at once; onto the publishing thread; or back to how the application has it.")
  String typedMode = "";

  @Parameters(index = "2", paramLabel = "PATTERN", description = PATTERN)
  String pattern = "";

  @Override
  public Integer call() throws IOException {
    String mode = typedMode.toLowerCase(Locale.ROOT);
    Route route = Route.named(mode);
    if (route == null) {
      throw wrongUsage(
          "There is no mode "
              + typedMode
              + ". Give defer, outbox, durable, async, sync or reset, and then the pattern.");
    }
    if (pattern.isBlank()) {
      throw wrongUsage("The pattern is empty. Give one such as 'shop.Mailer#*'.");
    }
    Message reply =
        ask(
            request()
                .with("mode", mode)
                .with("pattern", pattern.strip())
                .with("all", all)
                .with("force", force));
    if (reply.has("warnings")) {
      reply.texts("warnings").forEach(Terminal::say);
    }
    for (Message row : reply.messages("changed")) {
      print("changed    " + subject(row) + ": " + row.text("was") + " -> " + row.text("mode"));
    }
    for (Message row : reply.messages("unchanged")) {
      print("unchanged  " + subject(row) + ": already " + row.text("mode"));
    }
    for (Message row : reply.messages("refused")) {
      print(
          "refused    "
              + subject(row)
              + ": "
              + row.text("obstacle", row.text("pinned", "a later rule decides")));
    }
    boolean reset = mode.equals("reset");
    List<String> removed = reset ? reply.texts("removedRules") : List.of();
    removed.forEach(rule -> print("removed    the rule " + rule));
    if (route.stores() && !reply.messages("refused").isEmpty()) {
      Terminal.say("A listener that was refused keeps its mode.");
      return ExitCode.SOFTWARE;
    }
    if (reply.flag("matched") || !removed.isEmpty()) {
      return ExitCode.OK;
    }
    Terminal.say(
        "No known listener or event matches "
            + pattern
            + "."
            + reply.text("hint", "")
            + " "
            + (reply.texts("rules").contains(reply.text("rule"))
                ? "The rule is kept, for listeners that come later. "
                : "")
            + "A pattern must match a whole name, such as shop.Mailer#onOrder; use * for the rest.");
    return ExitCode.SOFTWARE;
  }

  private static String subject(Message row) {
    return row.text("listener") + " on " + row.text("event");
  }
}
