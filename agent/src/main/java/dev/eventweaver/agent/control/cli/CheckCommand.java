package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Find out which listeners are safe to move.",
      "Watches them run in their publishers, and changes nothing. Gives a verdict on each, the evidence against a move, and the rules to paste. Ctrl-C ends it early, with the verdicts so far."
    },
    footer = {
      "  eventweaver check 4242",
      "  eventweaver check shop.jar 'shop.Mailer*' --for 1m --json"
    })
final class CheckCommand extends FilteredCommand {
  private static final Duration TICK = Duration.ofMillis(250);

  @Option(
      names = "--for",
      paramLabel = "TIME",
      converter = Time.class,
      description = "How long to watch; 5s by default.")
  Duration duration = Duration.ofSeconds(5);

  private volatile boolean interrupted;

  @Override
  public Integer call() throws IOException {
    CountDownLatch done = new CountDownLatch(1);
    try (Client client = connect()) {
      client.ask(request());
      Runtime.getRuntime().addShutdownHook(new Thread(() -> cutShort(done)));
      Terminal.say(
          "Checking for "
              + Text.duration(duration.toNanos())
              + ". Only what runs meanwhile can be judged. A service that is short of CPU loses about a sixth of its speed meanwhile, and much more for the first seconds.");
      Message verdicts = watch(client);
      if (json) {
        Terminal.print(verdicts.toString());
      } else {
        show(verdicts);
      }
      if (verdicts.flag("ended")) {
        Terminal.say(ENDED);
      }
    } finally {
      done.countDown();
    }
    return ExitCode.OK;
  }

  private void cutShort(CountDownLatch done) {
    interrupted = true;
    try {
      if (!done.await(20, TimeUnit.SECONDS)) {
        Terminal.say("The JVM gave no verdicts in time.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Message watch(Client client) {
    boolean progress = Terminal.isInteractive();
    long start = System.nanoTime();
    try {
      while (true) {
        Duration left = duration.minusNanos(System.nanoTime() - start);
        if (left.toMillis() <= 0 || interrupted) {
          return client.ask(new Message().with("finish", true));
        }
        // Unasked, the agent sends only its verdicts.
        Message last = client.poll(left.compareTo(TICK) < 0 ? left : TICK);
        Message reply = last != null ? last : client.ask(new Message());
        if (reply.has("listeners")) {
          return reply;
        }
        if (progress) {
          System.err.print(
              "\r"
                  + deliveries(reply.number("deliveries"))
                  + " so far, "
                  + left.toSeconds()
                  + " s to go\033[K");
        }
      }
    } finally {
      System.err.print(progress ? "\r\033[K" : "");
    }
  }

  private void show(Message verdicts) {
    List<Message> rows = verdicts.messages("listeners");
    if (rows.isEmpty()) {
      Terminal.say("There is no listener to check.");
      return;
    }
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
    print(table);
    rows.forEach(row -> explain(row, rows));
    print("");
    print(
        "Safe means no hazard in the deliveries of "
            + Text.duration(verdicts.number("elapsed"))
            + "; unseen, that it did not run or was not seen whole. A check cannot know:");
    verdicts.texts("limits").forEach(limit -> print("  - " + limit));
    print("");
    advise(verdicts.texts("rules"), rows);
  }

  private void advise(List<String> rules, List<Message> rows) {
    for (Message row : rows) {
      if (row.has("unadvised")) {
        print("No rule for " + name(row, rows) + ": " + row.text("unadvised") + ".");
      } else if (row.number("saved") > 0 && !row.texts("rules").isEmpty()) {
        print(
            last(row.texts("rules"))
                + " saves each publisher "
                + Text.duration(row.number("median"))
                + ".");
        if (row.has("alternative")) {
          print(
              "  To have it survive a kill as well, give "
                  + last(row.texts("alternative"))
                  + " instead.");
        }
      }
    }
    if (!rules.isEmpty()) {
      print("");
      print("Rules to paste:");
      rules.forEach(rule -> print("  " + rule));
    } else if (rows.stream().noneMatch(row -> row.has("unadvised"))) {
      print(
          "No rule is advised: no listener is both safe and slow, with a median of 5 ms or more in its publisher.");
    }
  }

  private static String last(List<String> rules) {
    return rules.get(rules.size() - 1);
  }

  private void explain(Message row, List<Message> rows) {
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
    } else if (row.messages("hazards").isEmpty() || !row.texts("rules").isEmpty()) {
      row.texts("caveats").forEach(caveat -> lines.add("note: " + caveat));
    }
    if (!lines.isEmpty()) {
      print("");
      print(name(row, rows));
      lines.forEach(line -> print("  " + line));
    }
  }

  private static String name(Message row, List<Message> rows) {
    String name = row.text("listener");
    boolean overloaded =
        rows.stream().anyMatch(other -> other != row && other.text("listener").equals(name));
    return overloaded ? name + row.text("signature", "") : name;
  }

  private static String deliveries(long count) {
    return Text.count(count, "delivery", "deliveries");
  }
}
