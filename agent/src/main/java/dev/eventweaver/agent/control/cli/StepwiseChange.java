package dev.eventweaver.agent.control.cli;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.util.concurrent.TimeUnit;

/**
 * The command line's side of a retry or a discard by filters: it asks for one batch after another.
 */
final class StepwiseChange {
  private static final long BETWEEN_REPORTS = TimeUnit.SECONDS.toNanos(1);

  private StepwiseChange() {}

  /**
   * Returns the agent's last reply.
   *
   * @param confirmed whether it may begin without asking
   */
  static Message run(Client client, Message request, boolean retry, boolean confirmed) {
    Message reply = client.ask(request.with("steps", true));
    if (!reply.flag("more")) {
      // An older agent does it all at once.
      return reply;
    }
    long matched = reply.number("matched");
    long left = reply.number("left");
    boolean waitingToo = request.flag("waiting");
    if (left > 0 && !request.text("action").equals("retry")) {
      Terminal.say(
          Text.count(left, "row that matches is", "rows that match are")
              + (waitingToo
                  ? " being delivered, and left alone."
                  : " not dead, and left alone; see --waiting."));
    }
    if (!confirmed) {
      confirm(
          matched,
          waitingToo
              ? Text.count(matched, "row", "rows")
              : Text.count(matched, "dead letter", "dead letters"));
    }
    String field = retry ? "retried" : "discarded";
    long reportedAt = System.nanoTime() - BETWEEN_REPORTS;
    for (reply = client.ask(new Message()); reply.flag("more"); reply = client.ask(new Message())) {
      if (reply.number(field) < matched && System.nanoTime() - reportedAt >= BETWEEN_REPORTS) {
        reportedAt = System.nanoTime();
        Terminal.say(
            "%s of %s %s so far. Ctrl-C stops here."
                .formatted(reply.number(field), matched, field));
      }
    }
    return reply;
  }

  private static void confirm(long matched, String rows) {
    if (!Terminal.isInteractive()) {
      throw new CommandFailure(
          "This would discard "
              + rows
              + " for good, and there is no terminal to ask on. Nothing was changed; add --yes to do it.");
    }
    String answer =
        matched == 0
            ? "yes"
            : requireNonNull(System.console()).readLine("Discard %s for good? [y/N] ", rows);
    if (answer == null || !answer.strip().matches("(?i)y(es)?")) {
      throw new CommandFailure("Nothing was discarded.");
    }
  }
}
