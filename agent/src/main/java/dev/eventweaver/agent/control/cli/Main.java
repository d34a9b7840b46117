package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.output.report.ReportCommand;
import dev.eventweaver.agent.support.jvm.AgentIdentity;
import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.io.File;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line's entry, called by the launcher. */
@Command(
    name = "eventweaver",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    description = {
      "Shows and steers the event listeners of a running JVM.",
      "Run it as eventweaver or java -jar eventweaver.jar; each command has its own --help."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  eventweaver ps",
      "  eventweaver attach shop.jar",
      "  eventweaver top shop.jar",
      "  eventweaver check shop.jar",
      "  eventweaver mode shop.jar defer 'shop.Mailer#*'",
      "  eventweaver detach shop.jar",
      "",
      "To have the agent there from the start:",
      "  java -javaagent:eventweaver.jar=trace=log -jar shop.jar",
      "",
      "Exit status: 0 for success, 1 for failure, 2 for wrong usage."
    })
public final class Main {
  private Main() {}

  /** Returns the exit status. The launcher may be of another version, so the parameters stay. */
  public static int run(String[] arguments, File jar) {
    // Spares the start the loading of converters that no option needs.
    System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
    System.setProperty("picocli.disable.closures", "true");
    CommandLine line = new CommandLine(new Main());
    Map<String, Object> commands = commands();
    if (arguments.length > 0
        && commands.containsKey(arguments[0])
        && !Set.of("help", "completion").contains(arguments[0])) {
      // Reading a command's annotations takes time, and only help and completion need them all.
      commands.keySet().removeIf(name -> !name.equals(arguments[0]));
    }
    commands.forEach(line::addSubcommand);
    if (arguments.length == 0) {
      line.usage(System.err);
      return ExitCode.USAGE;
    }
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((wrong, unused) -> wrongUsage(wrong))
        .setExecutionExceptionHandler((thrown, command, parsed) -> failed(thrown))
        .execute(arguments);
  }

  private static Map<String, Object> commands() {
    Map<String, Object> commands = new LinkedHashMap<>();
    commands.put("ps", new PsCommand());
    commands.put("attach", new AttachCommand());
    commands.put("listeners", new ListenersCommand());
    commands.put("tail", new TailCommand());
    commands.put("top", new TopCommand());
    commands.put("why", new WhyCommand());
    commands.put("check", new CheckCommand());
    commands.put("mode", new ModeCommand());
    commands.put("outbox", new OutboxCommand());
    commands.put("load", new LoadCommand());
    commands.put("detach", new DetachCommand());
    commands.put("report", new ReportCommand());
    commands.put("completion", new CompletionCommand());
    commands.put("help", new CommandLine.HelpCommand());
    return commands;
  }

  private static int wrongUsage(ParameterException wrong) {
    Terminal.say(String.valueOf(wrong.getMessage()));
    UnmatchedArgumentException.printSuggestions(wrong, System.err);
    Terminal.say("See " + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help.");
    return ExitCode.USAGE;
  }

  private static int failed(Exception thrown) {
    Terminal.say(
        thrown instanceof CommandFailure failure ? failure.getMessage() : Text.describe(thrown));
    return ExitCode.SOFTWARE;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"eventweaver " + AgentIdentity.agentVersion()};
    }
  }
}
