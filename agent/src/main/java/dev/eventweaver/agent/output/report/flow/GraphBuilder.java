package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.flow.Node.Kind;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.TraceException;
import dev.eventweaver.agent.support.model.TypeNames;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Joins steps into the graph. A step usually comes before its parent, and waits here for it. The
 * parent may have been dropped, so only the latest waiters are kept.
 */
final class GraphBuilder {
  private static final int MAX_WAITING = 50_000;
  private static final int RECENT = 1 << 14;

  /** What was published during a delivery whose own record is still to come. */
  private static final class Published {
    final Map<Node, Tally> events = new LinkedHashMap<>();
    double duration;
  }

  private final Graph graph = new Graph();
  private final Map<Long, Published> publishedByDelivery = new LinkedHashMap<>();
  private final Map<Long, Step> failedByPublication = new LinkedHashMap<>();

  /** By id, for the rarer step that comes after its parent. */
  private final @Nullable Step[] recent = new Step[RECENT];

  Node listener(String name) throws TraceException {
    return graph.node(Kind.LISTENER, name);
  }

  void declare(Entry.Listener declaration) throws TraceException {
    Node listener = listener(declaration.name());
    // Several instances may share a name, and a rule would reach them all.
    if (listener.declaration == null || listener.declaration.pinned() == null) {
      listener.declaration = declaration;
    }
    if (declaration.phase() != null) {
      listener.phase = declaration.phase();
    }
  }

  /** Counts a step, and returns its event's or listener's node. */
  Node add(Step step) throws TraceException {
    Node event = graph.node(Kind.EVENT, step.event());
    Step parent = recent[slot(step.parent())];
    if (parent != null && parent.id() != step.parent()) {
      parent = null;
    }
    recent[slot(step.id())] = step;
    if (step.listener() == null) {
      addPublication(step, event, parent);
      return event;
    }
    Node listener = listener(step.listener());
    addDelivery(step, event, listener, parent);
    return listener;
  }

  private void addPublication(Step step, Node event, @Nullable Step cause) throws TraceException {
    event.add(step, 0);
    Step failed = failedByPublication.remove(step.id());
    if (failed != null) {
      countIfReturned(failed, step);
    }
    if (cause != null && cause.listener() != null) {
      Node listener = listener(cause.listener());
      graph.edge(listener, event, graph.node(Kind.EVENT, cause.event())).add(step);
    } else if (step.parent() != 0) {
      Published published =
          publishedByDelivery.computeIfAbsent(step.parent(), unused -> new Published());
      published.events.computeIfAbsent(event, unused -> new Tally()).add(step);
      published.duration += (double) step.duration();
      trim(publishedByDelivery);
    } else if (step.site() != null) {
      Node site = graph.node(Kind.SITE, step.site());
      site.add(step, 0);
      graph.edge(site, event, null).add(step);
    }
  }

  private void addDelivery(Step step, Node event, Node listener, @Nullable Step publication)
      throws TraceException {
    graph.edge(event, listener, null).add(step);
    Published published = publishedByDelivery.remove(step.id());
    listener.add(step, published == null ? 0 : published.duration);
    if (published != null) {
      for (Map.Entry<Node, Tally> entry : published.events.entrySet()) {
        graph.edge(listener, entry.getKey(), event).addPublications(entry.getValue());
      }
    }
    if (step.outcome() == Outcome.FAILED && step.mode() == Mode.SYNC && step.phase() == null) {
      if (publication == null) {
        // A failure that reaches the publisher ends the publication, so the last one is it.
        failedByPublication.put(step.parent(), step);
        trim(failedByPublication);
      } else {
        countIfReturned(step, publication);
      }
    }
  }

  /** Unless the publication is known to have gone well, as it does under an error handler. */
  private void countIfReturned(Step failed, Step publication) throws TraceException {
    if (publication.outcome() != Outcome.OK && failed.thread().equals(publication.thread())) {
      listener(failed.name()).returnedFailures++;
    }
  }

  /** Hangs the listeners that no event reached on the events that they declare. */
  Graph finish() throws TraceException {
    for (Node listener : graph.nodes(Kind.LISTENER)) {
      if (listener.declaration != null
          && listener.tally().count() + listener.tally().skipped() == 0) {
        for (String type : listener.declaration.events()) {
          graph.edge(graph.node(Kind.EVENT, TypeNames.erased(type)), listener, null);
        }
      }
    }
    return graph;
  }

  private static int slot(long id) {
    return (int) (id % RECENT);
  }

  private static void trim(Map<Long, ?> waiting) {
    if (waiting.size() > MAX_WAITING) {
      waiting.remove(waiting.keySet().iterator().next());
    }
  }
}
