package dev.eventweaver.agent.output.report.flow;

import static java.util.stream.Collectors.toSet;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.Reasons;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Says how to take a listener off its publishers' thread, or why it must stay there. */
final class Moves {
  /** Each rule is tried on every name in the trace. */
  private static final int MAX_ADVISED = 500;

  private static final String BARE = "\\p{L}\\p{N}._#/:@+-";
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[^" + BARE + "]+");

  /** Single quotes protect the rest alike in a shell, the agent's argument and a config file. */
  private static final Pattern UNQUOTABLE =
      Pattern.compile("[',*\"\\\\=" + Entry.UNREADABLE + "]|^\\s|\\s$");

  /** The adapters pin these events, which a trace can tell only by their names. */
  private static final Pattern LIFECYCLE =
      Pattern.compile(
          "(dev\\.eventweaver|org\\.springframework\\.context\\.event)\\.Context|org\\.springframework\\.boot\\.(?!actuate\\.)");

  private Moves() {}

  /** Advises on the listeners that publishers wait for. */
  static void adviseAll(Graph graph) {
    Set<Node> hearOrdinaryEvents =
        graph.edges().stream()
            .filter(
                edge ->
                    edge.tally().count() > 0 && !LIFECYCLE.matcher(edge.from().name()).lookingAt())
            .map(Edge::to)
            .collect(toSet());
    graph
        .ranked(Node.Kind.LISTENER, Node::waited)
        .limit(MAX_ADVISED)
        .forEach(
            listener ->
                listener.advice =
                    hearOrdinaryEvents.contains(listener)
                        ? advise(listener, graph)
                        : mustStay(Reasons.LIFECYCLE + ", which no rule moves"));
  }

  private static Advice advise(Node listener, Graph graph) {
    Entry.Listener declared = listener.declaration;
    if (declared != null && declared.pinned() != null) {
      return mustStay(declared.pinned());
    }
    if (listener.phase != null) {
      return mustStay(Reasons.TRANSACTIONAL);
    }
    if (listener.returnedFailures > 0) {
      return mustStay(
          "its failure reached its publisher "
              + Words.times(listener.returnedFailures)
              + ", which a rule would prevent");
    }
    if (listener.blocked() > listener.waited() / 2) {
      return new Advice(
          "A rule has moved it, but its queue was full. Make it faster, or raise queue= if the load comes in bursts.");
    }
    if (listener.runaway) {
      return new Advice("End its cycle first: a rule would only hide that from its publishers.");
    }
    String pattern = patternFor(listener, graph);
    return pattern == null
        ? new Advice("No pattern matches it alone. Give it a plain id, then move it with async=ID.")
        : new Advice(
            "Only if it does not rely on its publisher's transaction, thread-locals or order.",
            "async=" + pattern);
  }

  private static Advice mustStay(String reason) {
    return new Advice("It must stay: " + reason + ".");
  }

  /** A pattern that survives pasting and matches nothing else in the trace, if there is one. */
  private static @Nullable String patternFor(Node listener, Graph graph) {
    String name = listener.name();
    boolean quotable = Text.plain(name).equals(name) && !UNQUOTABLE.matcher(name).find();
    String pattern = quotable ? name : NEEDS_QUOTES.matcher(name).replaceAll("*");
    Glob glob = new Glob(pattern);
    if (pattern.replace("*", "").isEmpty()
        || graph.nodes().stream().anyMatch(node -> node != listener && matches(glob, node))) {
      return null;
    }
    return NEEDS_QUOTES.matcher(pattern).find() ? "'" + pattern + "'" : pattern;
  }

  private static boolean matches(Glob glob, Node node) {
    String className = node.declaration == null ? null : node.declaration.className();
    return node.kind() != Node.Kind.SITE
        && (glob.matches(node.name()) || (className != null && glob.matches(className)));
  }
}
