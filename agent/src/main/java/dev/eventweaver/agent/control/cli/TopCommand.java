package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Show which listeners take the time, and where those are that are running now.",
      "Counts from its own start, and puts first the listeners that publishers WAITED for longest. Refreshes on a terminal, and prints once in a pipe."
    },
    footer = {
      "  eventweaver top 4242",
      "  eventweaver top shop.jar --by endpoint",
      "  eventweaver top shop.jar --interval 10s --json"
    })
final class TopCommand extends FilteredCommand {
  private static final int ROWS_ON_A_SCREEN = 20;
  private static final int RUNNING_ON_A_SCREEN = 8;

  @Option(
      names = {"-i", "--interval"},
      paramLabel = "TIME",
      converter = Time.class,
      description = "How long to measure before each table; 2s by default.")
  Duration interval = Duration.ofSeconds(2);

  @Option(
      names = {"-n", "--count"},
      paramLabel = "N",
      description = "End after so many tables.")
  @Nullable Long count;

  @Option(
      names = "--by",
      paramLabel = "listener|endpoint",
      description =
          "What has a row. By endpoint: each route's time, and its listeners' share of that.")
  String by = "listener";

  @Override
  public Integer call() throws IOException {
    boolean refreshing = !json && Terminal.isInteractive();
    long tables = count != null ? count : refreshing ? Long.MAX_VALUE : 1;
    if (tables < 1 || interval.toMillis() < 10) {
      throw wrongUsage("Give a count of at least 1, and an interval of at least 10ms.");
    }
    by = by.toLowerCase(Locale.ROOT);
    if (!by.equals("listener") && !by.equals("endpoint")) {
      throw wrongUsage("--by takes listener or endpoint.");
    }
    try (Client client = connect()) {
      client.ask(request().with("by", by));
      Terminal.say(
          "Measuring; the first table comes in " + Text.duration(interval.toNanos()) + ".");
      for (long shown = 0; shown < tables && !Terminal.isClosed(); shown++) {
        // Unasked, the agent sends only its last table.
        Message last = client.poll(interval);
        Message reply = last != null ? last : client.ask(new Message());
        if (by.equals("endpoint") && !reply.has("endpoints")) {
          throw new CommandFailure(
              "The agent in this JVM is version "
                  + client.version()
                  + ", which knows no endpoints. Detach it, and attach a newer one.");
        }
        show(reply, refreshing);
        if (reply.flag("ended")) {
          Terminal.say(ENDED);
          break;
        }
      }
    }
    return ExitCode.OK;
  }

  private void show(Message reply, boolean refreshing) {
    if (json) {
      Terminal.print(reply.toString());
      return;
    }
    String elapsed = Text.duration(reply.number("elapsed"));
    if (refreshing) {
      Terminal.clear();
      print(target + ", the last " + elapsed + ". Ctrl-C ends this.");
    }
    if (!reply.has("endpoints")) {
      showListeners(reply, refreshing, elapsed);
      return;
    }
    List<Message> endpoints = reply.messages("endpoints");
    EndpointTable.print(endpoints, refreshing ? ROWS_ON_A_SCREEN : Integer.MAX_VALUE);
    if (endpoints.isEmpty()) {
      Terminal.say(
          "No "
              + (patterns.isEmpty() ? "request or publication" : "request with such a listener")
              + " ended in "
              + elapsed
              + ".");
    }
  }

  private void showListeners(Message reply, boolean refreshing, String elapsed) {
    List<Message> rows = reply.messages("listeners");
    List<Message> shown =
        refreshing ? rows.subList(0, Math.min(rows.size(), ROWS_ON_A_SCREEN)) : rows;
    print(TopTables.listeners(shown));
    Refusals.lines(shown).forEach(this::print);
    if (shown.size() < rows.size()) {
      print("... and " + (rows.size() - shown.size()) + " more, which a pipe shows.");
    } else if (rows.isEmpty()) {
      Terminal.say(
          "No listener " + (reply.has("unseen") ? "was seen" : "ran") + " in " + elapsed + ".");
    }
    if (shown.stream().anyMatch(row -> row.flag("estimated"))) {
      print(
          "~ Estimated: of a hot, quick listener's calls, a sample and those of 5 ms or more are timed.");
    }
    List<Message> running = reply.messages("running");
    if (!running.isEmpty()) {
      print("");
      print(TopTables.running(running, rows, refreshing ? RUNNING_ON_A_SCREEN : Integer.MAX_VALUE));
    }
  }
}
