package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * All that a report says of a trace.
 *
 * @param warnings what the trace lacks, in sentences
 * @param slowest trees that are empty unless they were asked for, like {@code failed}
 */
public record Flow(
    Entry.Header header,
    List<Path> files,
    List<String> warnings,
    Activity activity,
    Graph graph,
    List<Finding> findings,
    List<Example> slowest,
    List<Example> failed) {

  /** Reads a trace once, and a second time if the trees are wanted. */
  public static Flow of(Trace trace, boolean withTrees) throws IOException {
    return new Analysis(trace).run(withTrees);
  }

  /** The number of publications, or of deliveries that took place. */
  public long count(Node.Kind kind) {
    return graph.nodes(kind).stream().mapToLong(node -> node.tally().count()).sum();
  }
}
