package dev.eventweaver.agent.output.report.flow;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.graph.Edge;
import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Check;
import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Reasons;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says how to take a listener off its publishers' thread, or why it must stay there. A rule is
 * advised only on the evidence of a check, and only if the rest of the trace does not contradict
 * it.
 */
final class MoveAdvice {
  /** Each rule is tried on every name in the trace. */
  private static final int MAX_ADVISED = 500;

  /** Below this median, a move is not worth its risks. */
  private static final long SLOW_NANOS = 5_000_000;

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

  /** The advice on each listener that publishers wait for, or for which a check has a rule. */
  static Map<Node, Advice> adviseAll(Graph graph) {
    MoveAdvice moves = new MoveAdvice(graph);
    Map<Node, Advice> advice = new HashMap<>();
    Stream.concat(
            graph.ranked(Node.Kind.LISTENER, Node::waited),
            graph.nodes(Node.Kind.LISTENER).stream().filter(MoveAdvice::hasRuleOfCheck))
        .distinct()
        .limit(MAX_ADVISED)
        .forEach(listener -> advice.put(listener, moves.advise(listener)));
    return advice;
  }

  private static boolean hasRuleOfCheck(Node listener) {
    Check check = listener.check();
    return check != null && !check.remedy().rules().isEmpty();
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
    Check check = requireNonNull(listener.check());
    Entry.Remedy remedy = check.remedy();
    // Such a listener's rules are those of its faults, however quick it is.
    if (check.faults() != null && !check.faults().isEmpty()) {
      return new Advice("It has a fault as it is written. The remedy is under Faults.");
    }
    if (check.moved() != null) {
      return new Advice("It is moved already, by " + check.moved() + ".");
    }
    if (remedy.unadvised() != null) {
      return new Advice(VerdictText.noRule(remedy.unadvised()));
    }
    // The check's median decides its own advice too. The trace's may differ, so the text names it.
    long median = remedy.median() != null ? remedy.median() : listener.times().percentile(50);
    if (median < SLOW_NANOS) {
      return new Advice(
          VerdictText.noRule(
              (remedy.median() == null
                      ? ""
                      : "the check timed it at " + Text.duration(median) + ", and ")
                  + "with a median under 5 ms, a move would gain little"));
    }
    for (Node overload : listener.namesakes()) {
      if (pinned(overload) == null && objection(overload) != null) {
        return new Advice(
            "A rule would also move "
                + overload.name()
                + ", which is not known to be safe. Give this method an id of its own, and check again.");
      }
    }
    return rule(listener, remedy);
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
    return listener.pinned();
  }

  private static String mustStay(String reason) {
    return "It must stay: " + reason + ".";
  }

  private Advice rule(Node listener, Entry.Remedy remedy) {
    if (OptionQuoting.patternFor(listener, graph) == null) {
      return new Advice("No pattern matches it alone. Give it a plain id, and check again.");
    }
    List<String> rules = new ArrayList<>(remedy.rules());
    if (rules.isEmpty()) {
      VerdictText.toCarry(listener).forEach(field -> rules.add("carry=" + field));
      rules.add("defer=" + listener.plainName());
    }
    String rule = OptionQuoting.options(rules, listener, graph);
    if (rule == null) {
      return new Advice("It needs " + String.join(" and ", rules) + ", which no option can spell.");
    }
    return new Advice(
        VerdictText.support(listener, remedy),
        rule,
        OptionQuoting.options(remedy.alternative(), listener, graph));
  }
}
