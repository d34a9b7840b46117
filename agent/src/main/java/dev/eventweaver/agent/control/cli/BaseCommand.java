package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.SocketDirectory;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What all commands that deal with running JVMs share. */
@Command(footerHeading = "%nExamples:%n", sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class BaseCommand implements Callable<Integer> {
  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Spec CommandSpec spec;

  /** The {@code control-dir} of this process, which it reads as an agent would; often none. */
  static Options place() {
    Options own = Options.read("", System.getProperties(), System.getenv());
    return Options.of(
        own.all(Key.CONTROL_DIR).stream().map(path -> Key.CONTROL_DIR + "=" + path).toList());
  }

  static Path socketParent() {
    return SocketDirectory.parent(place());
  }

  ParameterException wrongUsage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
