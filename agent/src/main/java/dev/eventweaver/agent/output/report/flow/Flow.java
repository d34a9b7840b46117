package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * All that a report says of a trace.
 *
 * @param warnings what the trace lacks, in sentences
 * @param advice how to move a listener that publishers wait for, or why not
 * @param slowest the longest first; none unless trees were asked for
 * @param failed likewise, and the earliest first
 */
public record Flow(
    Entry.Header header,
    List<Path> files,
    List<String> warnings,
    Activity activity,
    Graph graph,
    List<Faults.Found> faults,
    List<Finding> findings,
    Map<Node, Finding.Advice> advice,
    List<Example> slowest,
    List<Example> failed) {

  /** Reads a trace once, and again if the trees are wanted. */
  public static Flow of(Trace trace, boolean withTrees) throws IOException {
    return new Analysis(trace).run(withTrees);
  }

  /** The number of publications, or of deliveries that took place. */
  public long count(Node.Kind kind) {
    return graph.nodes(kind).stream().mapToLong(node -> node.tally().count()).sum();
  }

  /** Whether any count or total rests on a thinned part of the trace. */
  public boolean isEstimate() {
    return graph.nodes().stream().anyMatch(node -> node.tally().isEstimate());
  }
}
