package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Find the faults of listeners, and which are safe to move.",
      "Watches them where they run, and changes nothing. Gives a verdict on each, the evidence against a move, and the rules to paste. Ctrl-C ends it early, with the verdicts so far."
    },
    footer = {
      "  eventweaver check 4242",
      "  eventweaver check shop.jar 'shop.Mailer*' --for 1m --json"
    })
final class CheckCommand extends FilteredCommand {
  private static final int FOUND_FAULT = 3;
  private static final Duration TICK = Duration.ofMillis(250);

  @Option(
      names = "--for",
      paramLabel = "TIME",
      converter = Time.class,
      description = "How long to watch; 5s by default.")
  Duration duration = Duration.ofSeconds(5);

  /** What makes the command fail. */
  enum Failure {
    FAULT
  }

  @Option(
      names = "--fail-on",
      paramLabel = "fault",
      description = "Exit with 3 if a listener has a fault.")
  @Nullable Failure failOn;

  private volatile boolean interrupted;

  @Override
  public Integer call() throws IOException {
    CountDownLatch done = new CountDownLatch(1);
    try (Client client = connect()) {
      client.ask(request());
      Runtime.getRuntime().addShutdownHook(new Thread(() -> cutShort(done)));
      if (!duration.isZero()) {
        Terminal.say(
            "Checking for "
                + Text.duration(duration.toNanos())
                + ". Only what runs meanwhile can be judged.");
        Terminal.say(
            "A service that is short of CPU loses about 30% of its speed during a check, and much more in the first seconds.");
      }
      Message verdicts = watch(client);
      if (json) {
        Terminal.print(verdicts.toString());
      } else {
        CheckText.show(verdicts);
      }
      if (verdicts.flag("ended")) {
        Terminal.say(ENDED);
      }
      boolean faulty =
          verdicts.messages("listeners").stream()
              .anyMatch(row -> !row.messages("faults").isEmpty());
      return failOn != null && faulty ? FOUND_FAULT : ExitCode.OK;
    } finally {
      done.countDown();
    }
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
                  + CheckText.deliveries(reply.number("deliveries"))
                  + " so far, "
                  + left.toSeconds()
                  + " s to go\033[K");
        }
      }
    } finally {
      System.err.print(progress ? "\r\033[K" : "");
    }
  }
}
