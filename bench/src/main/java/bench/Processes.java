package bench;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Project;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Starts JVMs with their default settings, and with the flags of {@code -Dflags}. */
final class Processes {
  private Processes() {}

  static String agent(String options) {
    return "-javaagent:" + Project.AGENT + (options.isEmpty() ? "" : "=" + options);
  }

  static List<String> extraFlags() {
    return Stream.of(System.getProperty("flags", "").split(" "))
        .filter(flag -> !flag.isEmpty())
        .toList();
  }

  static Child java(String... arguments) {
    return java(List.of(), arguments);
  }

  static Child java(List<String> flags, String... arguments) {
    List<String> command = new ArrayList<>(List.of(Jdk.current().tool("java").toString()));
    command.addAll(extraFlags());
    command.addAll(flags);
    command.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(command);
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.matches("(OTEL|EVENTWEAVER)_.*"));
    return Child.start(builder);
  }

  /** The counters of a running JVM, which reading them does not disturb. */
  static String jstat(String option, String pid) {
    String tool = Jdk.current().tool("jstat").toString();
    ProcessBuilder builder = new ProcessBuilder(tool, "-J-Duser.language=en", option, pid);
    return Child.start(builder).finish().succeeded().stdout();
  }

  /** One of the agent's commands. */
  static Child command(String... arguments) {
    return java(List.of("-jar", Project.AGENT.toString()), arguments);
  }
}
