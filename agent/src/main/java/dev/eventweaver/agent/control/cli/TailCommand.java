package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Show each publication live, as a tree of all that it causes.",
      "A listener that has run for a second is shown meanwhile, with where it is.",
      "With --json, prints the records of a trace file instead, one a line."
    },
    footer = {
      "  eventweaver tail 4242",
      "  eventweaver tail shop.jar '*OrderPlaced' --min 20ms -n 5"
    })
final class TailCommand extends FilteredCommand {

  @Option(
      names = "--min",
      paramLabel = "TIME",
      converter = Time.class,
      description = "Only trees in which something took this long, such as 20ms.")
  Duration min = Duration.ZERO;

  @Option(
      names = {"-n", "--count"},
      paramLabel = "N",
      description = "End after so many trees.")
  long count = Long.MAX_VALUE;

  @Override
  public Integer call() throws IOException {
    if (count < 1) {
      throw wrongUsage("Give a count of at least 1.");
    }
    try (Client client = connect()) {
      client.ask(request().with("min", min.toNanos()).with("json", json));
      Terminal.say("Waiting for events. Ctrl-C ends this.");
      for (long shown = 0; shown < count && !Terminal.isClosed(); ) {
        Message next = client.receive();
        if (next.flag("ended")) {
          Terminal.say(ENDED);
          break;
        }
        if (next.has("dropped")) {
          Terminal.say(
              Text.count(next.number("dropped"), "record was", "records were")
                  + " dropped, because events came faster than they were read. Narrow them with a pattern.");
        } else {
          next.texts("lines").forEach(Terminal::print);
          shown += next.flag("running") ? 0 : 1;
        }
      }
    }
    return ExitCode.OK;
  }
}
