package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Glob;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Values for options that mean the same in a shell, the agent's argument and a config file. */
final class OptionQuoting {
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[^\\p{L}\\p{N}._#/:@+-]+");

  /** Single quotes protect all else. */
  private static final Pattern UNQUOTABLE =
      Pattern.compile("[',*\"\\\\=" + Entry.UNREADABLE + "]|^\\s|\\s$");

  private OptionQuoting() {}

  /** A listener's rules as one argument, or null if there is none or one cannot be spelled. */
  static @Nullable String options(List<String> rules, Node listener, Graph graph) {
    List<String> spelled = new ArrayList<>();
    for (String rule : rules) {
      String key = rule.substring(0, rule.indexOf('=') + 1);
      String value = rule.substring(key.length());
      String quoted =
          value.equals(listener.plainName()) ? patternFor(listener, graph) : exactly(value);
      if (quoted == null || !key.matches("[a-z-]+=")) {
        return null;
      }
      spelled.add(key + quoted);
    }
    return spelled.isEmpty() ? null : String.join(",", spelled);
  }

  /** The text, in quotes if need be, or null if it would not survive. */
  private static @Nullable String exactly(String text) {
    return isQuotable(text) ? quoted(text) : null;
  }

  /** A pattern that matches a listener's name and nothing else in the trace, if there is one. */
  static @Nullable String patternFor(Node listener, Graph graph) {
    String name = listener.plainName();
    String pattern = isQuotable(name) ? name : NEEDS_QUOTES.matcher(name).replaceAll("*");
    Glob glob = new Glob(pattern);
    boolean alone =
        graph.nodes().stream()
            .noneMatch(node -> matches(glob, node) && !listener.namesakes().contains(node));
    return alone && !pattern.replace("*", "").isEmpty() ? quoted(pattern) : null;
  }

  private static boolean isQuotable(String text) {
    return Text.plain(text).equals(text) && !UNQUOTABLE.matcher(text).find();
  }

  private static String quoted(String text) {
    return NEEDS_QUOTES.matcher(text).find() ? "'" + text + "'" : text;
  }

  private static boolean matches(Glob glob, Node node) {
    Entry.Listener declared = node.declaration();
    String className = declared == null ? null : declared.className();
    return node.kind() != Node.Kind.SITE
        && (glob.matches(node.plainName()) || (className != null && glob.matches(className)));
  }
}
