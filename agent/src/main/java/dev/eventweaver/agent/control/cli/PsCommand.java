package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.control.channel.CommandFailure;
import dev.eventweaver.agent.control.channel.Message;
import dev.eventweaver.agent.control.channel.SocketDirectory;
import dev.eventweaver.agent.control.cli.process.Jvm;
import dev.eventweaver.agent.control.cli.process.Jvms;
import dev.eventweaver.agent.support.log.Terminal;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;

@Command(
    description = {"List your JVMs, and whether the agent is in them.", "Touches none of them."},
    footer = {"  eventweaver ps", "  eventweaver ps --json"})
final class PsCommand extends BaseCommand {
  /** For all JVMs that are just starting, together. */
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private final Set<String> problems = new LinkedHashSet<>();

  @Override
  public Integer call() throws IOException {
    Path parent = socketParent();
    new SocketDirectory(parent).sweep();
    List<Message> rows = new ArrayList<>();
    Table table = new Table(">PID", "AGENT", "JAVA", "NAME");
    List<Jvm> jvms = Jvms.all();
    Instant deadline = Instant.now().plus(PATIENCE);
    for (Jvm jvm : jvms) {
      boolean attached = hasAgent(jvm, parent, Duration.between(Instant.now(), deadline));
      table.add(jvm.pid(), attached ? "yes" : "no", jvm.version(), jvm.command().name());
      rows.add(
          new Message()
              .with("pid", jvm.pid())
              .with("agent", attached)
              .with("java", jvm.version())
              .with("name", jvm.command().name())
              .with("main", jvm.command().main())
              .with("obstacle", jvm.obstacle()));
    }
    if (json) {
      Terminal.print(new Message().with("jvms", rows).toString());
    } else {
      table.print();
    }
    problems.forEach(Terminal::say);
    return ExitCode.OK;
  }

  private boolean hasAgent(Jvm jvm, Path parent, Duration patience) {
    try {
      return jvm.socket(parent, patience) != null;
    } catch (CommandFailure e) {
      problems.add(e.getMessage());
      return false;
    } catch (IOException ended) {
      return false;
    }
  }
}
