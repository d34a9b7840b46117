package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.GraphBuilder;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.read.TraceException;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Makes the passes over a trace, and hands each entry to those that count it. */
final class Analysis {
  private final Trace trace;
  private final GraphBuilder builder;
  private final Activity activity = new Activity();
  private final Examples slow = new Examples(6);
  private final Examples failures = new Examples(Examples.IN_ALL);
  private long heaviest = 1;

  Analysis(Trace trace) {
    this.trace = trace;
    builder = new GraphBuilder(trace.header());
  }

  Flow run(boolean withTrees) throws IOException {
    List<String> warnings = new ArrayList<>(trace.scan(this::count));
    warnings.addAll(omissions());
    Graph graph = builder.finish();
    Map<Node, Finding.Advice> advice = MoveAdvice.adviseAll(graph);
    List<Example> slowest = withTrees ? slow.trees() : List.of();
    List<Example> failed = withTrees ? failures.trees() : List.of();
    fill(Stream.concat(slowest.stream(), failed.stream()).toList());
    List<Faults.Found> faults =
        withTrees ? Faults.withExamples(Faults.in(graph), trace) : Faults.in(graph);
    List<Finding> findings = new Findings(graph, !warnings.isEmpty()).list(faults, advice);
    return new Flow(
        trace.header(),
        trace.files(),
        warnings,
        activity,
        graph,
        faults,
        findings,
        advice,
        slowest.stream().sorted(Comparator.comparingLong(Example::duration).reversed()).toList(),
        failed.stream().sorted(Comparator.comparingLong(tree -> tree.focus().root())).toList());
  }

  private void count(Entry entry) throws TraceException {
    if (entry instanceof Step step) {
      Node node = builder.add(step);
      activity.add(step);
      // Any other step lies inside one of these, and so is never the slowest of its tree.
      if (step.timed() && (step.parent() == 0 || !step.liesInItsParent())) {
        slow.offer(node, step);
      }
      if (step.outcome() == Outcome.FAILED) {
        failures.offer(node, step);
      }
      heaviest = Math.max(heaviest, step.weight());
    } else if (entry instanceof Entry.Check check) {
      builder.add(check);
    } else if (entry instanceof Entry.Listener listener) {
      builder.declare(listener);
    } else if (entry instanceof Entry.Gap gap) {
      activity.add(gap);
    }
  }

  private void fill(List<Example> trees) throws IOException {
    NavigableMap<Long, List<Example>> byRoot = new TreeMap<>();
    for (Example tree : trees) {
      byRoot.computeIfAbsent(tree.focus().root(), unused -> new ArrayList<>()).add(tree);
    }
    if (!trees.isEmpty()) {
      trace.replayTrees(
          byRoot.navigableKeySet(),
          step -> byRoot.getOrDefault(step.root(), List.of()).forEach(tree -> tree.add(step)));
    }
  }

  /** What the writer left out. */
  private List<String> omissions() {
    List<String> warnings = new ArrayList<>();
    long lost = activity.dropped() - activity.thinned();
    if (lost > 0) {
      warnings.add(
          "The trace has gaps: "
              + NumberText.count(lost, "record was", "records were")
              + " dropped because the writer could not keep up, so counts are too low. Trace less, with sample= or filter=.");
    }
    if (heaviest > 1 || activity.thinned() > 0) {
      warnings.add(
          "The writer could not keep up, and at times kept only "
              + (heaviest > 1
                  ? "one publication in " + NumberText.number(heaviest)
                  : "some publications")
              + ". Counts and times are estimates, scaled up by the share kept, and what is rare may be missing.");
    }
    double sample = trace.header().sample();
    if (sample > 0 && sample < 1) {
      warnings.add(
          "The trace is a sample of "
              + BigDecimal.valueOf(sample).movePointRight(2).stripTrailingZeros().toPlainString()
              + "% of the publications. Counts and totals are those of the sample.");
    }
    if (!trace.header().filters().isEmpty()) {
      warnings.add(
          "The trace holds only what matches "
              + String.join(" or ", trace.header().filters())
              + ".");
    }
    return warnings;
  }
}
