package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.graph.Edge;
import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Check;
import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Says how to take a listener off its publishers' thread, or why it must stay there. A rule is
 * advised only on the evidence of a check, and only if the rest of the trace does not contradict
 * it.
 */
final class MoveAdvice {
  /** Each rule is tried on every name in the trace. */
  private static final int MAX_ADVISED = 500;

  /** Below this, the hand-over eats much of the gain. */
  private static final long SLOW_NANOS = 1_000_000;

  private final Graph graph;
  private final Set<Node> hearOrdinaryEvents = new HashSet<>();
  private final Set<Node> runInEverydayTraffic = new HashSet<>();

  private MoveAdvice(Graph graph) {
    this.graph = graph;
    Set<Node> ofStartOrEnd = graph.lifecycles().withConsequences(graph);
    for (Edge edge : graph.edges()) {
      if (edge.from().kind() == Node.Kind.EVENT && edge.tally().count() > 0) {
        if (!graph.lifecycles().isLifecycle(edge.from())) {
          hearOrdinaryEvents.add(edge.to());
        }
        if (!ofStartOrEnd.contains(edge.from())) {
          runInEverydayTraffic.add(edge.to());
        }
      }
    }
  }

  /** The advice on each listener that publishers wait for. */
  static Map<Node, Advice> adviseAll(Graph graph) {
    MoveAdvice moves = new MoveAdvice(graph);
    Map<Node, Advice> advice = new HashMap<>();
    graph
        .ranked(Node.Kind.LISTENER, Node::waited)
        .limit(MAX_ADVISED)
        .forEach(listener -> advice.put(listener, moves.advise(listener)));
    return advice;
  }

  private Advice advise(Node listener) {
    Mode latest = listener.turns().latest();
    if (latest.isByRule()) {
      return new Advice(moved(listener, latest));
    }
    String objection = objection(listener);
    if (objection != null) {
      return new Advice(objection);
    }
    if (listener.waited() / Math.max(1, listener.turns().inline()) < SLOW_NANOS) {
      return new Advice(
          "A check found no reason against moving it, but at under 1 ms a run that would gain little.");
    }
    for (Node overload : listener.namesakes()) {
      if (pinned(overload) == null && objection(overload) != null) {
        return new Advice(
            "A rule would also move "
                + overload.name()
                + ", which is not known to be safe. Give this method an id of its own, and check again.");
      }
    }
    return rule(listener);
  }

  private static String moved(Node listener, Mode mode) {
    if (listener.turns().blocked() <= listener.waited() / 2) {
      return "A rule has moved it since.";
    }
    return switch (mode) {
      case QUEUED ->
          "async= has moved it, but publishers waited for room in its queue, which runs one delivery at a time."
              + " If it is thread-safe, defer= runs several.";
      case DEFER ->
          "defer= has moved it, but publishers waited when the workers could not keep up."
              + " Make it faster, or raise threads= if it is busy in many strands.";
      default ->
          (mode == Mode.OUTBOX ? "outbox=" : "durable=")
              + " has moved it, and publishers waited to hand it over.";
    };
  }

  /** Why no rule is advised for a listener, or null if the evidence is in favour. */
  private @Nullable String objection(Node listener) {
    Check check = listener.check();
    String pinned = pinned(listener);
    if (pinned != null) {
      return mustStay(pinned);
    }
    if (listener.tally().count() > 0 && !runInEverydayTraffic.contains(listener)) {
      return "Leave it: it was seen to run only in a context's start or end, and what follows may rely on it.";
    }
    if (listener.returnedFailures() > 0) {
      return mustStay(
          "its failure reached its publisher "
              + NumberText.times(listener.returnedFailures(), listener.tally())
              + ", which a rule would prevent");
    }
    if (listener.isRunaway()) {
      return "End its cycle first: a rule would only hide that from its publishers.";
    }
    if (!listener.running().isEmpty() && listener.times().isEmpty()) {
      return "None of its runs ended, so nothing shows whether it may be moved.";
    }
    return check == null
        ? "To learn whether it may be moved, trace with check=on, or run eventweaver check."
        : VerdictText.objection(check);
  }

  /** Why the agent would refuse to move it. */
  private @Nullable String pinned(Node listener) {
    if (listener.tally().count() > 0 && !hearOrdinaryEvents.contains(listener)) {
      return Reasons.LIFECYCLE + ", which no rule moves";
    }
    Check check = listener.check();
    Entry.Listener declared = listener.declaration();
    if (check != null && check.pinned() != null) {
      return check.pinned();
    }
    if (listener.phase() == Phase.BEFORE_COMMIT) {
      return Reasons.BEFORE_COMMIT;
    }
    // That keeps async= from a listener of a later phase, and not defer=.
    return declared == null
            || (listener.phase() != null && Reasons.TRANSACTIONAL.equals(declared.pinned()))
        ? null
        : declared.pinned();
  }

  private static String mustStay(String reason) {
    return "It must stay: " + reason + ".";
  }

  private Advice rule(Node listener) {
    String pattern = OptionQuoting.patternFor(listener, graph);
    if (pattern == null) {
      return new Advice("No pattern matches it alone. Give it a plain id, and check again.");
    }
    List<String> rules = new ArrayList<>();
    for (String field : VerdictText.toCarry(listener)) {
      String quoted = OptionQuoting.exactly(field);
      if (quoted == null) {
        return new Advice("It needs " + field + " carried, which no option can spell.");
      }
      rules.add("carry=" + quoted);
    }
    rules.add("defer=" + pattern);
    return new Advice(VerdictText.support(listener), String.join(",", rules));
  }
}
