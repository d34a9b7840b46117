package dev.eventweaver.agent.output.report.flow;

import static java.util.stream.Collectors.joining;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.flow.Finding.Case;
import dev.eventweaver.agent.output.report.graph.Edge;
import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Lifecycles.Echo;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.graph.Node.Kind;
import dev.eventweaver.agent.output.report.graph.ReasonCounts.Remark;
import dev.eventweaver.agent.output.report.graph.Tally;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.support.model.TypeNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Puts what stands out in a graph into plain words. */
final class Findings {
  private static final int MAX_NAMES = 12;
  private static final String CONDITION = Reasons.condition("");

  private final Graph graph;
  private final String doubt;

  /** In an incomplete trace, what seems never to have happened may only be missing. */
  Findings(Graph graph, boolean incomplete) {
    this.graph = graph;
    doubt = incomplete ? "As far as this incomplete trace shows." : "While the trace was on.";
  }

  List<Finding> list(List<Faults.Found> faults, Map<Node, Advice> advice) {
    return Stream.of(
            new Finding(
                Finding.FAULTS,
                "Faults",
                "What went wrong as the code is written.",
                faults.stream().map(Faults.Found::toCase).toList()),
            new Finding(
                "endpoints",
                "Endpoints that listeners slow most",
                null,
                WaitFindings.ofEndpoints(graph)),
            new Finding("running", "Still running", null, WaitFindings.unended(graph)),
            new Finding(
                Finding.WAITS,
                "Publishers wait most for",
                null,
                WaitFindings.ofPublishers(graph, advice)),
            new Finding(
                Finding.VERDICTS,
                "Verdicts of the check",
                "A check knows only the paths that ran.",
                VerdictText.cases(graph, advice)),
            new Finding("moved", "Listeners that a rule moved", null, WaitFindings.ofMoved(graph)),
            new Finding("failures", "Listeners that failed", null, failures()),
            new Finding("cycles", "Cycles of events", null, cycles()),
            new Finding("skipped", "Deliveries that were skipped", null, skipped()),
            new Finding("repeated", "Lifecycle events heard more than once", null, repeated()),
            new Finding("unheard", "Events that nobody heard", doubt, unheard()),
            new Finding("idle", "Listeners that never ran", doubt, idle()))
        .filter(finding -> !finding.cases().isEmpty())
        .toList();
  }

  private List<Case> failures() {
    return graph
        .ranked(Kind.LISTENER, node -> node.tally().failed())
        .map(Findings::failure)
        .toList();
  }

  private static Case failure(Node listener) {
    Tally tally = listener.tally();
    Remark commonest = listener.errors().list().get(0);
    return new Case(
        listener,
        "Failed in "
            + NumberText.about(tally.isEstimate())
            + NumberText.number(tally.failed())
            + " of "
            + NumberText.count(tally.count(), "run", "runs")
            + (commonest.count() < tally.failed()
                ? ", in " + NumberText.number(commonest.count()) + " of them with "
                : ": ")
            + commonest.text(),
        new Advice(reach(listener)));
  }

  private static String reach(Node listener) {
    if (listener.returnedFailures() > 0) {
      return "The failure reached its publisher "
          + NumberText.times(listener.returnedFailures(), listener.tally())
          + ".";
    }
    return listener.phase() == Phase.BEFORE_COMMIT
        ? "It runs before the commit, so its failure goes to the code that commits."
        : "No publishing call was seen to fail with it.";
  }

  private List<Case> cycles() {
    List<Case> cases = new ArrayList<>();
    Advice deep =
        new Advice(
            "It went 64 publications deep or more. Check that a condition ends it in good time.");
    // The graph joins types, so the steps may come from publications that had nothing in common.
    Advice possible =
        new Advice("Each of these steps was seen. Check that a condition always ends the circle.");
    for (List<Node> cycle : graph.cycles()) {
      cases.add(
          new Case(
              cycle.get(1),
              names(cycle.stream().map(Node::name).toList(), " -> ") + " -> " + cycle.get(0).name(),
              cycle.stream().allMatch(node -> node.kind() == Kind.EVENT || node.isRunaway())
                  ? deep
                  : possible));
    }
    graph.nodes(Kind.LISTENER).stream()
        .filter(Node::isRunaway)
        .filter(listener -> listener.namesakes().stream().noneMatch(Node::isInCycle))
        .forEach(
            listener -> cases.add(new Case(listener, "It keeps causing its own events.", deep)));
    return cases;
  }

  /** A false condition is what its author asked for. Any other skip may be a surprise. */
  private List<Case> skipped() {
    Advice outside = new Advice("Publish inside a transaction, or set fallbackExecution = true.");
    return graph
        .ranked(Kind.LISTENER, node -> node.tally().skipped())
        .filter(listener -> reasons(listener).anyMatch(reason -> !reason.startsWith(CONDITION)))
        .map(
            listener ->
                new Case(
                    listener,
                    skips(listener),
                    reasons(listener).anyMatch(reason -> reason.startsWith(Reasons.NO_TRANSACTION))
                        ? outside
                        : null))
        .toList();
  }

  private static Stream<String> reasons(Node listener) {
    return listener.skips().list().stream().map(Remark::first);
  }

  private List<Case> repeated() {
    Advice advice =
        new Advice(
            "A child context, such as that of a separate management port, also sends its events to its parent's listeners."
                + " To act once, compare the event's context with your own.");
    return graph.lifecycles().echoes().stream()
        .map(echo -> new Case(echo.listener(), senders(echo), advice))
        .toList();
  }

  private static String senders(Echo echo) {
    return "Heard "
        + echo.event().name()
        + " from its own context, "
        + echo.own()
        + ", and from "
        + names(echo.others(), " and ")
        + ".";
  }

  private List<Case> unheard() {
    return graph
        .ranked(Kind.EVENT, node -> node.tally().count())
        .filter(Findings::isUnheard)
        .map(
            event ->
                new Case(
                    event,
                    "Published "
                        + NumberText.times(event.tally().count(), event.tally())
                        + (event.edges().stream().anyMatch(edge -> edge.tally().skipped() > 0)
                            ? ", and every delivery in the trace was skipped."
                            : ", and the trace has no delivery of it."),
                    event.note() == null ? null : new Advice("Note: " + event.note() + ".")))
        .toList();
  }

  /** A publication that has not ended may yet reach a listener, or be inside a hidden one. */
  private static boolean isUnheard(Node event) {
    return event.hidden().isEmpty()
        && event.running().isEmpty()
        && event.edges().stream().map(Edge::tally).allMatch(to -> to.count() + to.stored() == 0);
  }

  private List<Case> idle() {
    return graph.nodes(Kind.LISTENER).stream()
        .filter(listener -> listener.tally().count() + listener.tally().stored() == 0)
        .map(listener -> new Case(listener, whyIdle(listener), null))
        .toList();
  }

  private String whyIdle(Node listener) {
    if (listener.tally().skipped() > 0) {
      return skips(listener);
    }
    Entry.Listener declared = listener.declaration();
    List<String> events = declared == null ? List.of() : declared.events();
    for (String type : events) {
      for (Node event : graph.named(Kind.EVENT, TypeNames.erased(type))) {
        if (event.tally().count() > 0) {
          // It may have been registered later, or its delivery may still have been waiting.
          return event.name()
              + " was published "
              + NumberText.times(event.tally().count(), event.tally())
              + ", but the trace has no delivery to this listener.";
        }
      }
    }
    return "The trace has no delivery of "
        + (events.isEmpty() ? "any event" : names(events, " or "))
        + " to it.";
  }

  private static String skips(Node listener) {
    return listener.skips().list().stream()
        .map(skip -> NumberText.times(skip.count(), listener.tally()) + " because " + skip.text())
        .collect(joining("; ", "Skipped ", "."));
  }

  private static String names(List<String> names, String separator) {
    return names.stream().limit(MAX_NAMES).collect(joining(separator))
        + (names.size() > MAX_NAMES ? separator + "..." : "");
  }
}
