package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.Message;
import picocli.CommandLine.Option;

/** A command that shows listeners: the application's, unless all are asked for. */
abstract class ViewCommand extends JvmCommand {
  @Option(
      names = {"-a", "--all"},
      description = "Show the framework's own listeners and events too.")
  boolean all;

  @Override
  Message request() {
    return super.request().with("all", all);
  }
}
