package dev.eventweaver.agent.report.flow;

import dev.eventweaver.agent.report.flow.Node.Kind;
import dev.eventweaver.agent.report.read.TraceException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The nodes and edges, in the order in which the trace first names them. */
public final class Graph {
  private static final int MAX_NODES = 20_000;
  private static final int MAX_LINKS = 100_000;

  private final List<Node> nodes = new ArrayList<>();
  private final Map<Kind, Map<String, Node>> byName = new EnumMap<>(Kind.class);

  /**
   * For each event, the events that its deliveries published, each with a listener that did. Edges
   * cannot tell that: a listener may publish on one of its events and not on another.
   */
  final Map<Node, Map<Node, Node>> consequences = new LinkedHashMap<>();

  private int links;

  Node node(Kind kind, String name) throws TraceException {
    Map<String, Node> known = byName.computeIfAbsent(kind, unused -> new HashMap<>());
    Node node = known.get(name);
    if (node == null) {
      if (nodes.size() == MAX_NODES) {
        throw tooLarge("20,000 distinct listeners, events and call sites");
      }
      node = new Node(nodes.size(), kind, name);
      nodes.add(node);
      known.put(name, node);
    }
    return node;
  }

  Edge edge(Node from, Node to) throws TraceException {
    Edge edge = from.edges.get(to);
    if (edge == null) {
      countLink();
      edge = new Edge(from, to, new Tally());
      from.edges.put(to, edge);
    }
    return edge;
  }

  void consequence(Node heard, Node listener, Node published) throws TraceException {
    Map<Node, Node> known = consequences.computeIfAbsent(heard, unused -> new LinkedHashMap<>());
    if (known.putIfAbsent(published, listener) == null) {
      countLink();
    }
  }

  private void countLink() throws TraceException {
    if (++links > MAX_LINKS) {
      throw tooLarge("100,000 distinct connections");
    }
  }

  private static TraceException tooLarge(String limit) {
    return new TraceException(
        "The trace has over "
            + limit
            + ", which is the report's limit. Trace less, with filter=PATTERN.");
  }

  public List<Node> nodes() {
    return Collections.unmodifiableList(nodes);
  }

  public List<Node> nodes(Kind kind) {
    return nodes.stream().filter(node -> node.kind() == kind).toList();
  }

  public List<Edge> edges() {
    return nodes.stream().flatMap(node -> node.edges.values().stream()).toList();
  }
}
