package dev.eventweaver.agent.output.report.flow;

import static java.util.stream.Collectors.joining;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.flow.Finding.Case;
import dev.eventweaver.agent.output.report.flow.Node.Kind;
import dev.eventweaver.agent.output.report.flow.Remarks.Remark;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Reasons;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts what stands out in a graph into plain words. */
final class Findings {
  private static final int MAX_WAITS = 5;
  private static final int MAX_NAMES = 12;
  private static final List<String> TRANSACTION_REASONS =
      List.of(Reasons.NO_TRANSACTION, Reasons.ROLLED_BACK, Reasons.COMMITTED);

  private final Graph graph;
  private final @Nullable String doubt;

  /** In an incomplete trace, what seems never to have happened may only be missing. */
  Findings(Graph graph, boolean incomplete) {
    this.graph = graph;
    doubt = incomplete ? "The trace is incomplete." : null;
  }

  List<Finding> list(List<List<Node>> cycles) {
    return Stream.of(
            new Finding(Finding.WAITS, "Publishers wait most for", null, waits()),
            new Finding("failures", "Listeners that failed", null, failures()),
            new Finding("cycles", "Cycles of events", null, cycles(cycles)),
            new Finding("skipped", "Skipped transactional listeners", null, skipped()),
            new Finding("unheard", "Events that nobody heard", doubt, unheard()),
            new Finding("idle", "Listeners that never ran", doubt, idle()))
        .filter(finding -> !finding.cases().isEmpty())
        .toList();
  }

  private List<Case> waits() {
    List<Node> top = graph.ranked(Kind.LISTENER, Node::waited).limit(MAX_WAITS).toList();
    return top.stream()
        .filter(listener -> listener.waited() >= top.get(0).waited() / 50)
        .map(
            listener ->
                new Case(
                    listener,
                    Words.count(listener.tally().count(), "run", "runs")
                        + (listener.inCycle
                            ? ", without the later rounds of its cycle."
                            : ", typically "
                                + Text.duration(listener.times().percentile(50))
                                + "."),
                    listener.advice))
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
    long returned = listener.returnedFailures;
    String reach =
        returned == 0
            ? "The publishing call did not fail."
            : "The failure reached its publisher " + Words.times(returned) + ".";
    return new Case(
        listener,
        "Failed in "
            + Words.number(tally.failed())
            + " of "
            + Words.count(tally.count(), "run", "runs")
            + ": "
            + listener.errors().list().get(0).text(),
        new Advice(reach));
  }

  private List<Case> cycles(List<List<Node>> cycles) {
    List<Case> cases = new ArrayList<>();
    Advice endless =
        new Advice(
            "It went 64 publications deep or more. Give one of its listeners a condition that ends it.");
    for (List<Node> cycle : cycles) {
      cases.add(
          new Case(
              cycle.get(1),
              names(cycle.stream().map(Node::name).toList(), " -> ") + " -> " + cycle.get(0).name(),
              cycle.stream().anyMatch(node -> node.runaway)
                  ? endless
                  : new Advice("Check that a condition always ends it.")));
    }
    graph.nodes(Kind.LISTENER).stream()
        .filter(listener -> listener.runaway && !listener.inCycle)
        .forEach(
            listener -> cases.add(new Case(listener, "It keeps causing its own events.", endless)));
    return cases;
  }

  private List<Case> skipped() {
    List<Case> cases = new ArrayList<>();
    for (Node listener : graph.ranked(Kind.LISTENER, node -> node.tally().skipped()).toList()) {
      if (wasSkippedByTransaction(listener)) {
        boolean outside =
            listener.skips().list().stream()
                .anyMatch(skip -> skip.text().startsWith(Reasons.NO_TRANSACTION));
        cases.add(
            new Case(
                listener,
                skips(listener),
                outside
                    ? new Advice("Publish inside a transaction, or set fallbackExecution = true.")
                    : null));
      }
    }
    return cases;
  }

  private static boolean wasSkippedByTransaction(Node listener) {
    return listener.skips().list().stream()
        .map(Remark::text)
        .anyMatch(reason -> TRANSACTION_REASONS.stream().anyMatch(reason::startsWith));
  }

  private List<Case> unheard() {
    return graph
        .ranked(Kind.EVENT, node -> node.tally().count())
        .filter(event -> event.edges.stream().allMatch(edge -> edge.tally().count() == 0))
        .map(
            event ->
                new Case(
                    event,
                    "Published "
                        + Words.times(event.tally().count())
                        + (event.edges.stream().anyMatch(edge -> edge.tally().skipped() > 0)
                            ? ", and every listener was skipped."
                            : ", and reached no listener."),
                    event.note == null ? null : new Advice("Note: " + event.note + ".")))
        .toList();
  }

  private List<Case> idle() {
    return graph.nodes(Kind.LISTENER).stream()
        .filter(listener -> listener.tally().count() == 0)
        .map(listener -> new Case(listener, whyIdle(listener), null))
        .toList();
  }

  private static String whyIdle(Node listener) {
    if (listener.tally().skipped() > 0) {
      return skips(listener);
    }
    List<String> events = listener.declaration == null ? List.of() : listener.declaration.events();
    return events.isEmpty()
        ? "No event reached it."
        : "No " + names(events, " or ") + " reached it.";
  }

  private static String skips(Node listener) {
    return listener.skips().list().stream()
        .map(skip -> Words.times(skip.count()) + " because " + skip.text())
        .collect(joining("; ", "Skipped ", "."));
  }

  private static String names(List<String> names, String separator) {
    return names.stream().limit(MAX_NAMES).collect(joining(separator))
        + (names.size() > MAX_NAMES ? separator + "..." : "");
  }
}
