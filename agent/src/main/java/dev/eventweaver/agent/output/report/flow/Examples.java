package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/**
 * Chooses the slowest steps, those of each node in turn, so that one busy event cannot fill the
 * list.
 */
final class Examples {
  static final int IN_ALL = 20;
  private static final Comparator<Step> SLOWEST_FIRST =
      Comparator.comparingLong(
              (Step step) -> step.turn().held() + step.turn().queued() + step.duration())
          .reversed();

  private final Map<Node, List<Step>> slowest = new LinkedHashMap<>();

  private final int perNode;

  Examples(int perNode) {
    this.perNode = perNode;
  }

  void offer(Node node, Step step) {
    List<Step> kept = slowest.computeIfAbsent(node, unused -> new ArrayList<>());
    if (kept.size() == perNode && SLOWEST_FIRST.compare(step, kept.get(perNode - 1)) >= 0) {
      return;
    }
    // A step competes with an earlier one of its own tree, or else with the quickest.
    int rival = 0;
    while (rival < kept.size() && rival < perNode - 1 && kept.get(rival).root() != step.root()) {
      rival++;
    }
    if (rival == kept.size()) {
      kept.add(step);
    } else if (SLOWEST_FIRST.compare(step, kept.get(rival)) < 0) {
      kept.set(rival, step);
    }
    kept.sort(SLOWEST_FIRST);
  }

  /** Empty trees for the chosen steps: the slowest of every node before the second of any. */
  List<Example> trees() {
    Map<Long, Step> byRoot = new LinkedHashMap<>();
    for (int rank = 0; rank < perNode; rank++) {
      List<Step> ofRank = new ArrayList<>();
      for (List<Step> kept : slowest.values()) {
        if (rank < kept.size()) {
          ofRank.add(kept.get(rank));
        }
      }
      ofRank.sort(SLOWEST_FIRST);
      ofRank.forEach(step -> byRoot.merge(step.root(), step, BinaryOperator.minBy(SLOWEST_FIRST)));
    }
    return byRoot.values().stream().limit(IN_ALL).map(Example::new).toList();
  }
}
