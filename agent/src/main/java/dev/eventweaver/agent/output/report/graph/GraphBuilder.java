package dev.eventweaver.agent.output.report.graph;

import dev.eventweaver.agent.output.report.graph.Node.Kind;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.TraceException;
import dev.eventweaver.agent.support.model.TypeNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Joins steps into the graph. A step usually comes before its parent, and waits here for it. The
 * parent may have been dropped, so only the latest waiters are kept.
 */
public final class GraphBuilder {
  private static final int MAX_WAITING = 50_000;
  private static final int RECENT = 1 << 14;

  /** What was published during a delivery whose own record is still to come. */
  private static final class Published {
    final Map<Node, Tally> events = new LinkedHashMap<>();
    double duration;
  }

  private final Graph graph = new Graph();
  private final Endpoints endpoints = new Endpoints();
  private final Map<Long, Published> publishedByDelivery = new LinkedHashMap<>();
  private final Map<Long, Step> failedByPublication = new LinkedHashMap<>();

  /** By id, for the rarer step that comes after its parent. */
  private final @Nullable Step[] recent = new Step[RECENT];

  /** How the origin of a durable delivery starts if this run stored it. */
  private final @Nullable String ownOrigin;

  public GraphBuilder(Entry.Header header) {
    ownOrigin = header.run() == null ? null : header.run() + ":";
  }

  public void declare(Entry.Listener declaration) throws TraceException {
    Node listener = graph.listener(declaration.name(), declaration.signature());
    // Several instances may share a name, and a rule would reach them all.
    if (listener.declaration == null || listener.declaration.pinned() == null) {
      listener.declaration = declaration;
    }
    if (declaration.phase() != null) {
      listener.phase = declaration.phase();
    }
  }

  public void add(Entry.Check check) throws TraceException {
    listenerMeant(check.listener(), check.signature(), null).check = check;
  }

  /** Counts a step, and returns its event's or listener's node. */
  public Node add(Step step) throws TraceException {
    Node event = graph.node(Kind.EVENT, step.event());
    Step parent = recent[slot(step.parent())];
    if (parent != null && parent.id() != step.parent()) {
      parent = null;
    }
    recent[slot(step.id())] = step;
    if (step.listener() == null) {
      addPublication(step, event, parent);
      addReach(step, event);
      endpoints.addPublication(step, graph.lifecycles().isLifecycle(event));
      return event;
    }
    Node listener = listenerOf(step);
    addDelivery(step, event, listener, parent);
    endpoints.addDelivery(step, listener);
    return listener;
  }

  private void addPublication(Step step, Node event, @Nullable Step cause) throws TraceException {
    event.add(step, 0);
    graph.lifecycles().addPublication(step, event);
    Step failed = failedByPublication.remove(step.id());
    if (failed != null) {
      countIfReturned(failed, step);
    }
    if (cause != null && cause.listener() != null) {
      graph.edge(listenerOf(cause), event, graph.node(Kind.EVENT, cause.event())).add(step);
    } else if (step.parent() != 0) {
      Published published =
          publishedByDelivery.computeIfAbsent(step.parent(), unused -> new Published());
      published.events.computeIfAbsent(event, unused -> new Tally()).add(step);
      published.duration += (double) step.duration();
      trim(publishedByDelivery);
    } else if (step.publishing().site() != null) {
      Node site = graph.node(Kind.SITE, step.publishing().site());
      site.add(step, 0);
      graph.edge(site, event, null).add(step);
    }
  }

  /** The listeners that a publication names in its own record. */
  private void addReach(Step step, Node event) throws TraceException {
    for (Entry.Reached hidden : step.publishing().hidden()) {
      event.addHidden(hidden, step.weight());
    }
    for (Entry.Reached stored : step.publishing().stored()) {
      Node listener = listenerMeant(stored.listener(), stored.signature(), step.event());
      listener.tally().addStored(step);
      listener.movedBy.add(stored.mode());
      graph.edge(event, listener, null).addStored(step);
    }
    for (String name : step.publishing().cycle()) {
      listenerMeant(name, "", null);
      graph.named(Kind.LISTENER, name).forEach(listener -> listener.runaway = true);
    }
  }

  private void addDelivery(Step step, Node event, Node listener, @Nullable Step publication)
      throws TraceException {
    graph.edge(event, listener, null).add(step);
    graph.lifecycles().addDelivery(step, event, listener);
    Published published = publishedByDelivery.remove(step.id());
    listener.add(step, published == null ? 0 : published.duration);
    if (published != null) {
      for (Map.Entry<Node, Tally> entry : published.events.entrySet()) {
        graph.edge(listener, entry.getKey(), event).addPublications(entry.getValue());
      }
    }
    String origin = step.turn().origin();
    if (origin != null
        && ownOrigin != null
        && !origin.startsWith(ownOrigin)
        && step.outcome() != Outcome.SKIPPED) {
      listener.turns().inherited += step.weight();
    }
    // What fails in a future, after the listener has returned, cannot reach the publisher.
    if (step.outcome() == Outcome.FAILED
        && step.mode() == Mode.SYNC
        && step.onThread() == step.duration()) {
      if (publication == null) {
        // A failure that reaches the publisher ends the publication, so the last one is it.
        failedByPublication.put(step.parent(), step);
        trim(failedByPublication);
      } else {
        countIfReturned(step, publication);
      }
    }
  }

  /** An error handler lets the publication go well, and a transaction's phase comes after it. */
  private void countIfReturned(Step failed, Step publication) throws TraceException {
    if (publication.outcome() == Outcome.FAILED
        && failed.thread().equals(publication.thread())
        && failed.start() <= publication.start() + publication.duration()) {
      listenerOf(failed).returnedFailures += failed.weight();
    }
  }

  private Node listenerOf(Step delivery) throws TraceException {
    return delivery.running() == null
        ? graph.listener(delivery.name(), delivery.signature())
        : listenerMeant(delivery.name(), delivery.signature(), delivery.event());
  }

  /** For records that may leave the signature out: the only overload, or the one for the event. */
  private Node listenerMeant(String name, String signature, @Nullable String event)
      throws TraceException {
    List<Node> overloads = graph.named(Kind.LISTENER, name);
    if (signature.isEmpty()) {
      for (Node overload : overloads) {
        if (overloads.size() == 1 || event == null || overload.signature.contains(event + ")")) {
          return overload;
        }
      }
    }
    return graph.listener(name, signature);
  }

  /** Hangs the listeners that no event reached on the events that they declare. */
  public Graph finish() throws TraceException {
    for (Node listener : graph.nodes(Kind.LISTENER)) {
      Tally tally = listener.tally();
      if (listener.declaration != null && tally.count() + tally.skipped() + tally.stored() == 0) {
        for (String type : listener.declaration.events()) {
          graph.edge(graph.node(Kind.EVENT, TypeNames.erased(type)), listener, null);
        }
      }
    }
    graph.findCycles();
    graph.endpoints = endpoints.ranked();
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
