package dev.eventweaver.agent.output.report.graph;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Nanoseconds by listener. */
final class ListenerTimes {
  private final Map<Node, Double> byListener = new LinkedHashMap<>();
  private double total;

  void add(Node listener, double nanos) {
    if (nanos > 0) {
      byListener.merge(listener, nanos, Double::sum);
      total += nanos;
    }
  }

  void addAll(ListenerTimes other) {
    other.byListener.forEach(this::add);
  }

  double total() {
    return total;
  }

  List<Map.Entry<Node, Long>> ranked() {
    return byListener.entrySet().stream()
        .sorted(Map.Entry.<Node, Double>comparingByValue().reversed())
        .map(time -> Map.entry(time.getKey(), time.getValue().longValue()))
        .toList();
  }
}
