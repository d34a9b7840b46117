package dev.eventweaver.agent.output.report.flow;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.flow.Finding.Case;
import dev.eventweaver.agent.output.report.graph.DeliveryModes;
import dev.eventweaver.agent.output.report.graph.Endpoint;
import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.graph.Node.Kind;
import dev.eventweaver.agent.output.report.graph.Tally;
import dev.eventweaver.agent.output.report.graph.Times;
import dev.eventweaver.agent.output.report.read.Entry.Running;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The findings on time: who waited for whom, and what had not ended. */
final class WaitFindings {
  private static final int MAX_WAITS = 5;
  private static final int MAX_NAMED = 3;

  private WaitFindings() {}

  /** In the order of {@link Graph#endpoints}. */
  static List<Case> ofEndpoints(Graph graph) {
    return graph.endpoints().stream().map(WaitFindings::endpoint).toList();
  }

  private static Case endpoint(Endpoint endpoint) {
    Tally publications = endpoint.publications();
    List<Map.Entry<Node, Long>> listeners = endpoint.listeners();
    String text =
        "Waited "
            + NumberText.about(publications.isEstimate())
            + Text.duration(endpoint.waited())
            + " in "
            + NumberText.count(publications.count(), "publication", "publications")
            + ": "
            + listeners.stream()
                .limit(MAX_NAMED)
                .map(time -> Text.duration(time.getValue()) + " for " + time.getKey().name())
                .collect(joining(", "))
            + (listeners.size() > MAX_NAMED ? ", ..." : ".");
    return new Case(endpoint.name(), listeners.get(0).getKey(), text, null, List.of());
  }

  /** What publishers waited for most. */
  static List<Case> ofPublishers(Graph graph, Map<Node, Advice> advice) {
    List<Node> top =
        Stream.concat(
                graph.ranked(Kind.LISTENER, Node::waited), graph.ranked(Kind.EVENT, Node::waited))
            .sorted(Comparator.comparingLong(Node::waited).reversed())
            .limit(MAX_WAITS)
            .toList();
    return top.stream()
        .filter(node -> node.waited() >= top.get(0).waited() / 50)
        .map(
            node ->
                node.kind() == Kind.EVENT
                    ? hidden(node)
                    : new Case(node, runs(node), advice.get(node)))
        .toList();
  }

  private static String runs(Node listener) {
    Tally tally = listener.tally();
    long moved = tally.count() - listener.turns().inline();
    List<String> parts =
        new ArrayList<>(List.of(NumberText.count(tally.count(), "run", "runs", tally)));
    if (moved > 0) {
      parts.add(NumberText.number(moved) + " of them moved");
    }
    if (listener.isInCycle()) {
      parts.add("counted without what they published, as it is in a cycle");
    } else if (!listener.times().isEmpty()) {
      parts.add(typically(listener.times()));
    }
    if (tally.running() > 0) {
      parts.add(NumberText.number(tally.running()) + " not ended");
    }
    return NumberText.sentence(String.join(", ", parts));
  }

  private static Case hidden(Node event) {
    String listeners =
        event.hidden().entrySet().stream()
            .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
            .limit(MAX_NAMED)
            .map(time -> Text.duration(time.getValue().longValue()) + " in " + time.getKey())
            .collect(joining(", "));
    return new Case(
        event,
        "Its hidden listeners: " + listeners + (event.hidden().size() > MAX_NAMED ? ", ..." : "."),
        new Advice(
            "They are the framework's own, or named by hide=. The time includes any of your code that they call."));
  }

  /** What the deliveries that a rule moved had to wait for. */
  static List<Case> ofMoved(Graph graph) {
    return graph
        .ranked(Kind.LISTENER, node -> node.turns().byRule() + node.tally().stored())
        .map(
            listener ->
                new Case(
                    listener, (turns(listener) + outbox(listener)).strip(), deadLetters(listener)))
        .toList();
  }

  private static @Nullable Advice deadLetters(Node listener) {
    long dead = listener.turns().dead();
    return dead == 0
        ? null
        : new Advice(
            NumberText.sentence(
                    NumberText.count(
                        dead,
                        "delivery became a dead letter",
                        "deliveries became dead letters",
                        listener.tally()))
                + " List, retry or discard them with eventweaver outbox.");
  }

  private static String turns(Node listener) {
    DeliveryModes turns = listener.turns();
    if (turns.byRule() == 0) {
      return "";
    }
    String forCommit =
        turns.held().isEmpty()
            ? ""
            : " Before that, %s waited %s for the commit."
                .formatted(NumberText.number(turns.held().count()), spread(turns.held()));
    String runs = NumberText.count(turns.byRule(), "run", "runs", listener.tally());
    return NumberText.sentence(runs + " waited " + spread(turns.queued()) + " for a worker")
        + forCommit;
  }

  private static String spread(Times times) {
    return times.count() == 1
        ? Text.duration(times.max())
        : typically(times) + " (up to " + Text.duration(times.max()) + ")";
  }

  private static String typically(Times times) {
    return (times.count() == 1 ? "of " : "typically ") + Text.duration(times.percentile(50));
  }

  private static String outbox(Node listener) {
    Tally tally = listener.tally();
    DeliveryModes turns = listener.turns();
    StringBuilder text = new StringBuilder();
    if (tally.stored() > 0) {
      text.append(" Stored " + NumberText.times(tally.stored(), tally))
          .append(turns.byRule() == 0 ? ", and not delivered in this trace." : ".");
    }
    if (turns.retried() > 0) {
      text.append(" Tried again " + NumberText.times(turns.retried(), tally) + ".");
    }
    if (turns.inherited() > 0) {
      text.append(" Ran " + NumberText.times(turns.inherited(), tally))
          .append(" for what an earlier run or another instance had stored.");
    }
    return text.toString();
  }

  /** The longest first. A publication is named only if none of its deliveries accounts for it. */
  static List<Case> unended(Graph graph) {
    Set<Long> explained =
        graph.nodes(Kind.LISTENER).stream()
            .flatMap(listener -> listener.running().stream())
            .map(Step::parent)
            .collect(toSet());
    record Open(Node node, Step longest, int count) {}
    List<Open> open = new ArrayList<>();
    for (Node node : graph.nodes()) {
      List<Step> steps =
          node.running().stream()
              .filter(step -> !explained.contains(step.id()))
              .sorted(Comparator.comparingLong(Step::duration).reversed())
              .toList();
      if (node.kind() != Kind.SITE && !steps.isEmpty()) {
        open.add(new Open(node, steps.get(0), steps.size()));
      }
    }
    open.sort(Comparator.comparingLong((Open any) -> any.longest.duration()).reversed());
    return open.stream().map(any -> unended(any.node, any.longest, any.count)).toList();
  }

  private static Case unended(Node node, Step step, int count) {
    Running running = Objects.requireNonNull(step.running());
    String text =
        (step.listener() == null ? "Still being published" : "Still running")
            + (running.last() ? " when the trace ended" : " when last seen")
            + (running.before() ? ", after at least " : ", after ")
            + Text.duration(step.duration())
            + ", on "
            + step.thread()
            + (running.state() == null ? "" : " (" + running.state() + ")")
            + (running.at() == null ? "" : ", at " + running.at())
            + "."
            + (step.onThread() < step.duration() ? " Its future had not completed." : "")
            + (count > 1 ? " It is the longest of " + NumberText.number(count) + "." : "");
    return new Case(node, text, null, running.stack());
  }
}
