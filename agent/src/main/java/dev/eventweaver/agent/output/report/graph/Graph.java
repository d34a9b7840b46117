package dev.eventweaver.agent.output.report.graph;

import dev.eventweaver.agent.output.report.graph.Node.Kind;
import dev.eventweaver.agent.output.report.read.TraceException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The nodes and edges, in the order in which the trace first names them. */
public final class Graph {
  private static final int MAX_NODES = 20_000;
  private static final int MAX_EDGES = 100_000;

  private record Ends(Node from, Node to, @Nullable Node on) {}

  private final Map<Ends, Edge> edges = new LinkedHashMap<>();
  private final List<Node> nodes = new ArrayList<>();
  private final Map<Kind, Map<String, List<Node>>> byName = new EnumMap<>(Kind.class);
  private final Lifecycles lifecycles = new Lifecycles();
  private List<List<Node>> cycles = List.of();
  List<Endpoint> endpoints = List.of();

  Node node(Kind kind, String name) throws TraceException {
    return node(kind, name, "");
  }

  Node listener(String name, String signature) throws TraceException {
    return node(Kind.LISTENER, name, signature);
  }

  private Node node(Kind kind, String name, String signature) throws TraceException {
    List<Node> namesakes = names(kind).computeIfAbsent(name, unused -> new ArrayList<>(1));
    for (Node known : namesakes) {
      if (known.signature.equals(signature)) {
        return known;
      }
    }
    if (nodes.size() == MAX_NODES) {
      throw tooLarge("20,000 distinct listeners, events and call sites");
    }
    Node node = new Node(nodes.size(), kind, name, signature, namesakes);
    nodes.add(node);
    namesakes.add(node);
    return node;
  }

  /** Several only for the overloads of a listener's method. */
  public List<Node> named(Kind kind, String name) {
    return names(kind).getOrDefault(name, List.of());
  }

  private Map<String, List<Node>> names(Kind kind) {
    return byName.computeIfAbsent(kind, unused -> new HashMap<>());
  }

  /** The tally of an edge, which is made if it is new. */
  Tally edge(Node from, Node to, @Nullable Node on) throws TraceException {
    Ends ends = new Ends(from, to, on);
    Edge edge = edges.get(ends);
    if (edge == null) {
      if (edges.size() == MAX_EDGES) {
        throw tooLarge("100,000 distinct connections");
      }
      edge = new Edge(from, to, on, new Tally());
      edges.put(ends, edge);
      from.edges.add(edge);
    }
    return edge.tally();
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

  /** The nodes with any of a measure, from the most down. */
  public Stream<Node> ranked(Kind kind, ToLongFunction<Node> measure) {
    return nodes(kind).stream()
        .filter(node -> measure.applyAsLong(node) > 0)
        .sorted(Comparator.comparingLong(measure).reversed());
  }

  public List<Edge> edges() {
    return List.copyOf(edges.values());
  }

  /** For each event, the edges by which its deliveries published further events. */
  Map<Node, List<Edge>> consequences() {
    Map<Node, List<Edge>> byCause = new LinkedHashMap<>();
    for (Edge edge : edges.values()) {
      if (edge.on() != null) {
        byCause.computeIfAbsent(edge.on(), unused -> new ArrayList<>()).add(edge);
      }
    }
    return byCause;
  }

  void findCycles() {
    cycles = EventCycles.in(this);
    cycles.forEach(cycle -> cycle.forEach(node -> node.inCycle = true));
  }

  /** Each is event, listener, event, listener, and so on, without the closing event. */
  public List<List<Node>> cycles() {
    return cycles;
  }

  /** Those that waited for listeners, the longest first. */
  public List<Endpoint> endpoints() {
    return endpoints;
  }

  public Lifecycles lifecycles() {
    return lifecycles;
  }
}
