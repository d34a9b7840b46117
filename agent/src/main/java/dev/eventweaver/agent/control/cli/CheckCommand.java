package dev.eventweaver.agent.control.cli;

import java.io.IOException;
import picocli.CommandLine.Command;

@Command
final class CheckCommand extends JvmCommand {
  @Override
  public Integer call() throws IOException {
    ask(request());
    return 0;
  }
}
