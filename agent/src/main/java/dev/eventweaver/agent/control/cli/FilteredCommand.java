package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Parameters;

/** A view that patterns can narrow. */
abstract class FilteredCommand extends ViewCommand {
  @Parameters(index = "1..*", paramLabel = "PATTERN", description = "Only what matches. " + PATTERN)
  List<String> patterns = new ArrayList<>();

  @Override
  Message request() {
    return super.request().with("patterns", patterns);
  }
}
