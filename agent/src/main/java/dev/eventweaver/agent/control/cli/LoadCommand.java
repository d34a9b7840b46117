package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.support.log.Terminal;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Add a jar of listeners to the application.",
      "They are compiled against its classes. Loading the same path again replaces them."
    },
    footer = "  eventweaver load 4242 audit.jar")
final class LoadCommand extends JvmCommand {
  @Parameters(index = "1", paramLabel = "JAR", description = "The jar, which the JVM itself reads.")
  Path jar = Path.of("");

  @Override
  public Integer call() throws IOException {
    Message reply = ask(request().with("jar", jar.toAbsolutePath().toString()));
    print((reply.flag("replaced") ? "Replaced " : "Loaded ") + reply.text("jar") + ":");
    reply.texts("classes").forEach(name -> print("  " + name));
    reply.texts("problems").forEach(Terminal::say);
    return reply.texts("problems").isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }
}
