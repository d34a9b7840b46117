package dev.eventweaver.agent.output.report.graph;

import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What belongs to the start and the end of a context, and so is no everyday traffic. */
public final class Lifecycles {
  private static final int MAX_STEPS = 10_000;

  /** The agent marks only so many of a type. More from a starting thread are taken to be alike. */
  private static final int MARKED = 16;

  /** For the traces that do not mark the events whose listeners no rule moves. */
  private static final Pattern NAMES =
      Pattern.compile(
          "(dev\\.eventweaver|org\\.springframework\\.context\\.event)\\.Context|org\\.springframework\\.boot\\.(?!actuate\\.)");

  /** A listener heard an event of its own context, and the same type from others. */
  public record Echo(Node listener, Node event, String own, List<String> others) {}

  private record Hearing(Node listener, Node event, String owner) {}

  private final Map<Node, Boolean> isLifecycle = new HashMap<>();
  private final Map<Node, Long> publishedAtStart = new HashMap<>();
  private final Set<String> startingThreads = new HashSet<>();
  private final Map<Long, String> contextByPublication = new HashMap<>();
  private final Map<Hearing, List<Long>> publicationsHeard = new LinkedHashMap<>();
  private int steps;

  void addPublication(Step step, Node event) {
    if (step.publishing().lifecycle()) {
      isLifecycle.put(event, true);
    }
    if (step.publishing().startup() && startingThreads.size() < MAX_STEPS) {
      startingThreads.add(step.thread());
    }
    if (step.publishing().startup()
        || (publishedAtStart.getOrDefault(event, 0L) >= MARKED
            && startingThreads.contains(step.thread()))) {
      publishedAtStart.merge(event, step.weight(), Long::sum);
    }
    if (step.context() != null && isLifecycle(event) && steps++ < MAX_STEPS) {
      contextByPublication.put(step.id(), step.context());
    }
  }

  void addDelivery(Step step, Node event, Node listener) {
    if (step.context() != null
        && step.outcome() != Outcome.SKIPPED
        && isLifecycle(event)
        && steps++ < MAX_STEPS) {
      publicationsHeard
          .computeIfAbsent(new Hearing(listener, event, step.context()), any -> new ArrayList<>())
          .add(step.parent());
    }
  }

  public boolean isLifecycle(Node event) {
    return isLifecycle.computeIfAbsent(event, any -> NAMES.matcher(event.name()).lookingAt());
  }

  /** Events travel only upwards, so the other contexts are descendants of the listener's own. */
  public List<Echo> echoes() {
    List<Echo> echoes = new ArrayList<>();
    publicationsHeard.forEach(
        (hearing, publications) -> {
          Set<String> senders = new LinkedHashSet<>();
          publications.forEach(id -> senders.add(contextByPublication.get(id)));
          senders.remove(null);
          if (senders.remove(hearing.owner) && !senders.isEmpty()) {
            echoes.add(
                new Echo(hearing.listener, hearing.event, hearing.owner, List.copyOf(senders)));
          }
        });
    return echoes;
  }

  /**
   * The lifecycle events, and those that were only ever published during a start or by listeners of
   * such events. A listener that is still running has become a main loop, and passes nothing on.
   */
  public Set<Node> withConsequences(Graph graph) {
    Deque<Node> open = new ArrayDeque<>();
    for (Node event : graph.nodes(Node.Kind.EVENT)) {
      if (isLifecycle(event)
          || publishedAtStart.getOrDefault(event, -1L) == event.tally().count()) {
        open.add(event);
      }
    }
    Set<Node> found = new HashSet<>(open);
    Map<Node, List<Edge>> consequences = graph.consequences();
    Map<Node, Long> caused = new HashMap<>();
    while (!open.isEmpty()) {
      for (Edge edge : consequences.getOrDefault(open.remove(), List.of())) {
        if (edge.from().running().isEmpty()
            && caused.merge(edge.to(), edge.tally().count(), Long::sum) == edge.to().tally().count()
            && found.add(edge.to())) {
          open.add(edge.to());
        }
      }
    }
    return found;
  }
}
