package dev.eventweaver.agent.output.report.graph;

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
final class EventCycles {
  private static final int MAX_CYCLES = 50;

  private final Map<Node, List<Edge>> consequences;
  private final List<List<Node>> found = new ArrayList<>();
  private final Set<Node> visited = new HashSet<>();

  private EventCycles(Graph graph) {
    consequences = graph.consequences();
  }

  static List<List<Node>> in(Graph graph) {
    EventCycles cycles = new EventCycles(graph);
    for (Node event : cycles.consequences.keySet()) {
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
    Deque<Iterator<Edge>> untried = new ArrayDeque<>();
    untried.push(consequencesOf(first));
    while (!untried.isEmpty() && found.size() < MAX_CYCLES) {
      if (!untried.element().hasNext()) {
        untried.pop();
        placeOnPath.remove(path.get(path.size() - 1));
        path.subList(Math.max(0, path.size() - 2), path.size()).clear();
        continue;
      }
      Edge next = untried.element().next();
      Node event = next.to();
      Node listener = next.from();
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

  private Iterator<Edge> consequencesOf(Node event) {
    return consequences.getOrDefault(event, List.of()).iterator();
  }
}
