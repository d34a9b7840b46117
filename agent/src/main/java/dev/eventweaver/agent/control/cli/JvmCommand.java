package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.control.cli.process.Jvm;
import dev.eventweaver.agent.control.cli.process.Jvms;
import dev.eventweaver.agent.support.log.Terminal;
import java.io.IOException;
import picocli.CommandLine.Parameters;

/** A command for one JVM. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class JvmCommand extends BaseCommand {
  static final String ENDED = "The JVM exited, or the agent was detached.";
  static final String PATTERN =
      "A listener's name, its class or an event's class, with * for any run of characters. Quote it for the shell.";

  @Parameters(
      index = "0",
      paramLabel = "PID",
      description = "A process id, or a unique name from ps.")
  String target;

  Message request() {
    return new Message().with("command", spec.name()).with("notes", true);
  }

  /**
   * Reaches the agent that is at work in the JVM. A command uses one connection for all it asks.
   */
  Client connect() throws IOException {
    Jvm jvm = Jvms.find(target);
    Client client = Client.connect(jvm, socketParent());
    return client != null ? client : withoutAgent(jvm);
  }

  /** Called for a JVM in which no agent listens. */
  Client withoutAgent(Jvm jvm) throws IOException {
    throw noAgent(jvm, "");
  }

  static CommandFailure noAgent(Jvm jvm, String alternative) {
    return new CommandFailure(
        "No agent listens in "
            + jvm
            + ". Run attach "
            + jvm.pid()
            + " first"
            + alternative
            + "."
            + (jvm.command().hasJavaAgent()
                ? " If it was started with the agent, it has control=off, or its stderr says why there is no channel."
                : ""));
  }

  /** Has the agent answer a request, and prints the reply if JSON is wanted. */
  Message ask(Message request) throws IOException {
    try (Client client = connect()) {
      Message reply = client.ask(request);
      if (json) {
        Terminal.print(reply.toString());
      }
      return reply;
    }
  }

  /** Prints a line of the result as text, unless JSON is wanted. */
  void print(String line) {
    if (!json) {
      Terminal.print(line);
    }
  }

  void print(Table table) {
    if (!json) {
      table.print();
    }
  }
}
