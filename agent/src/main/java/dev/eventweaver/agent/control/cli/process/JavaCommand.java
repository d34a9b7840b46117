package dev.eventweaver.agent.control.cli.process;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a JVM was started.
 *
 * @param flags the JVM's own options from all sources, the strongest last
 * @param main the main class, jar, module or source file; empty if it is not known
 */
public record JavaCommand(List<String> flags, String main) {
  private static final Set<String> TAKE_A_VALUE =
      Set.of(
          "-cp",
          "-classpath",
          "--class-path",
          "-p",
          "--module-path",
          "--upgrade-module-path",
          "--add-modules",
          "--add-opens",
          "--add-exports",
          "--add-reads",
          "--limit-modules",
          "--patch-module",
          "--enable-native-access",
          "--source");
  private static final String OPTIONS_FILE = "-XX:VMOptionsFile=";
  private static final Pattern WORD = Pattern.compile("#.*|(?:\"[^\"]*\"|'[^']*'|[^\\s\"']++)++");

  /**
   * Reads the arguments that follow the executable.
   *
   * @param files gives the text of an argument file, or an empty text
   */
  static JavaCommand parse(
      List<String> arguments, Map<String, String> environment, UnaryOperator<String> files) {
    Deque<String> rest = new ArrayDeque<>();
    for (String name : List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS")) {
      rest.addAll(words(environment.getOrDefault(name, "")));
    }
    for (String argument : arguments) {
      rest.addAll(
          argument.startsWith("@") ? words(files.apply(argument.substring(1))) : List.of(argument));
    }
    List<String> flags = new ArrayList<>();
    String main = "";
    while (main.isEmpty() && !rest.isEmpty()) {
      String word = rest.remove();
      if (TAKE_A_VALUE.contains(word)) {
        rest.poll();
      } else if (word.startsWith(OPTIONS_FILE)) {
        flags.addAll(words(files.apply(word.substring(OPTIONS_FILE.length()))));
      } else if (word.startsWith("--module=")) {
        main = word.substring(word.indexOf('=') + 1);
      } else if (word.startsWith("-")) {
        flags.add(word);
      } else {
        main = word;
      }
    }
    flags.addAll(words(environment.getOrDefault("_JAVA_OPTIONS", "")));
    return new JavaCommand(flags, main);
  }

  /** Whether the last word on an {@code -XX} switch is this one, such as {@code +UsePerfData}. */
  boolean sets(String signAndName) {
    String opposite = (signAndName.startsWith("+") ? "-" : "+") + signAndName.substring(1);
    return flags.lastIndexOf("-XX:" + signAndName) > flags.lastIndexOf("-XX:" + opposite);
  }

  public boolean hasJavaAgent() {
    return flags.stream().anyMatch(flag -> flag.startsWith("-javaagent:"));
  }

  public boolean hasAgentWithoutChannel() {
    return hasJavaAgent() && flags.stream().anyMatch(flag -> flag.contains("control=off"));
  }

  /** Whether the JVM leaves SIGQUIT alone, so that any handler of it is somebody else's. */
  boolean reducesSignals() {
    return sets("+ReduceSignalUsage")
        || flags.lastIndexOf("-Xrs") > flags.lastIndexOf("-XX:-ReduceSignalUsage");
  }

  /** The file name of the jar, or the name of the main class. */
  public String name() {
    return main.substring(Math.max(main.lastIndexOf('/'), main.lastIndexOf('\\')) + 1);
  }

  /** In full, by {@link #name}, without the file's ending, or by the class's simple name. */
  boolean isCalled(String typed) {
    String name = name().toLowerCase(Locale.ROOT);
    String brief =
        name.matches(".*\\.(jar|war|java)")
            ? name.substring(0, name.lastIndexOf('.'))
            : name.substring(name.lastIndexOf('.') + 1);
    return !main.isEmpty()
        && (main.equals(typed) || name.equalsIgnoreCase(typed) || brief.equalsIgnoreCase(typed));
  }

  private static List<String> words(String text) {
    List<String> words = new ArrayList<>();
    for (Matcher word = WORD.matcher(text); word.find(); ) {
      if (!word.group().startsWith("#")) {
        words.add(word.group().replaceAll("[\"']", ""));
      }
    }
    return words;
  }
}
