package dev.eventweaver.agent.report.flow;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds events that lead back to themselves: at least one cycle in each tangle, up to a limit. */
final class Cycles {
  private static final int MAX_CYCLES = 50;

  private final Graph graph;
  private final List<List<Node>> found = new ArrayList<>();
  private final Set<Node> visited = new HashSet<>();

  private Cycles(Graph graph) {
    this.graph = graph;
  }

  /** Each cycle is event, listener, event, listener, and so on, without the closing event. */
  static List<List<Node>> in(Graph graph) {
    Cycles cycles = new Cycles(graph);
    for (Node event : graph.consequences.keySet()) {
      if (cycles.visited.add(event)) {
        cycles.searchFrom(event);
      }
    }
    return cycles.found;
  }

  /** Depth first with a stack of its own, as a chain may be thousands long. */
  private void searchFrom(Node first) {
    List<Node> path = new ArrayList<>(List.of(first));
    Map<Node, Integer> placeOnPath = new HashMap<>(Map.of(first, 0));
    Deque<Iterator<Map.Entry<Node, Node>>> untried = new ArrayDeque<>();
    untried.push(consequencesOf(first));
    while (!untried.isEmpty() && found.size() < MAX_CYCLES) {
      if (!untried.element().hasNext()) {
        untried.pop();
        placeOnPath.remove(path.get(path.size() - 1));
        path.subList(Math.max(0, path.size() - 2), path.size()).clear();
        continue;
      }
      Map.Entry<Node, Node> next = untried.element().next();
      Node event = next.getKey();
      Node listener = next.getValue();
      Integer place = placeOnPath.get(event);
      if (place != null) {
        List<Node> cycle = new ArrayList<>(path.subList(place, path.size()));
        cycle.add(listener);
        found.add(cycle);
      } else if (visited.add(event)) {
        path.add(listener);
        placeOnPath.put(event, path.size());
        path.add(event);
        untried.push(consequencesOf(event));
      }
    }
  }

  private Iterator<Map.Entry<Node, Node>> consequencesOf(Node event) {
    return graph.consequences.getOrDefault(event, Map.of()).entrySet().iterator();
  }
}
