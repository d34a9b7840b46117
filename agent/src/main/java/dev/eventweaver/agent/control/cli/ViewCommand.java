package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.control.cli.process.Attacher;
import dev.eventweaver.agent.control.cli.process.Jvm;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Setting;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Option;

/** A command that shows listeners: the application's, unless all are asked for. */
abstract class ViewCommand extends JvmCommand {
  @Option(
      names = {"-a", "--all"},
      description = "Show the framework's own listeners and events too.")
  boolean all;

  @Option(
      names = "--attach",
      description = "If the JVM has no agent, attach for as long as this command runs.")
  boolean attach;

  @Override
  Client withoutAgent(Jvm jvm) throws IOException {
    if (!attach) {
      throw noAgent(jvm, ", or add --attach to attach for this command alone");
    }
    if (jvm.command().hasAgentWithoutChannel()) {
      throw new CommandFailure(
          jvm
              + " has the agent with control=off, and was left so. Open its channel with attach "
              + jvm.pid()
              + " control=on.");
    }
    List<String> place = place().settings().stream().map(Setting::portable).toList();
    return Client.load(jvm, Options.TEMPORARY + Attacher.argument(place), socketParent());
  }

  @Override
  Message request() {
    return super.request().with("all", all);
  }
}
