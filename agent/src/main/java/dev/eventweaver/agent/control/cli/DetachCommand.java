package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;

@Command(
    description = {
      "Take the agent out of the JVM.",
      "Drains the queues, removes the rules and the listeners that the agent registered, restores the bytecode and ends the agent's threads."
    },
    footer = "  eventweaver detach 4242")
final class DetachCommand extends JvmCommand {
  @Override
  public Integer call() throws IOException {
    Message reply = ask(request());
    print(
        "Detached; "
            + Text.count(reply.number("classesRestored"), "class", "classes")
            + " restored.");
    for (Message queue : reply.messages("unfinished")) {
      Terminal.say(
          queue.text("listener")
              + " outlasted the drain time with "
              + Text.count(queue.number("deliveries"), "delivery", "deliveries")
              + " left. Its thread ends when it has made them; newer events may overtake them.");
    }
    return reply.messages("unfinished").isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
