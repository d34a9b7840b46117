package dev.eventweaver.agent.output.report.write;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.flow.NumberText;
import dev.eventweaver.agent.output.report.graph.Edge;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.graph.Tally;
import dev.eventweaver.agent.output.report.graph.Tally.Way;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The graph as a Mermaid flowchart. */
public final class Mermaid {
  /** All but what is in {@code shop.Checkout#place:42}. With no semicolon, a # is no entity. */
  private static final Pattern PUNCTUATION = Pattern.compile("(?!:\\d+$)[^\\p{L}\\d.#]");

  private Mermaid() {}

  public static void write(Flow flow, Writer out) throws IOException {
    out.write("flowchart LR\n");
    for (Node node : flow.graph().nodes()) {
      String label = "\"" + escape(node.name()) + "\"";
      String shape =
          switch (node.kind()) {
            case SITE -> "[/" + label + "/]";
            case EVENT -> "([" + label + "])";
            case LISTENER -> "[" + label + "]";
          };
      String style =
          node.tally().count() + node.tally().stored() == 0
              ? ":::idle"
              : node.kind() == Node.Kind.LISTENER && node.tally().failed() > 0 ? ":::failed" : "";
      out.write("  n" + node.id() + shape + style + "\n");
    }
    for (Edge edge : flow.graph().edges()) {
      out.write(
          "  n"
              + edge.from().id()
              + " "
              + arrow(edge.tally())
              + "|\""
              + label(edge.tally())
              + "\"| n"
              + edge.to().id()
              + "\n");
    }
    out.write("  classDef failed stroke:#c0352b,stroke-width:2px\n");
    out.write("  classDef idle stroke-dasharray:4 3,opacity:0.6\n");
  }

  private static String arrow(Tally tally) {
    Map<Way, Long> ways = tally.ways();
    if (ways.containsKey(Way.TRANSACTIONAL)) {
      return "==>";
    }
    return tally.stored() > 0 || ways.keySet().stream().anyMatch(way -> way != Way.SYNC)
        ? "-.->"
        : "-->";
  }

  private static String label(Tally tally) {
    List<String> parts = new ArrayList<>();
    tally.ways().forEach((way, count) -> parts.add(NumberText.number(count) + " " + way));
    if (tally.stored() > 0) {
      parts.add(NumberText.number(tally.stored()) + " stored");
    }
    if (parts.isEmpty()) {
      parts.add(tally.count() == 0 ? "never" : NumberText.number(tally.count()));
    }
    if (tally.failed() > 0) {
      parts.add(NumberText.number(tally.failed()) + " failed");
    }
    if (tally.skipped() > 0) {
      parts.add(NumberText.number(tally.skipped()) + " skipped");
    }
    if (tally.running() > 0) {
      parts.add(NumberText.number(tally.running()) + " not ended");
    }
    return NumberText.about(tally.isEstimate()) + String.join(", ", parts);
  }

  /** A label may hold HTML, Markdown and formulas, so punctuation becomes entities. */
  private static String escape(String name) {
    return name.isEmpty()
        ? " "
        : PUNCTUATION
            .matcher(Text.plain(name))
            .replaceAll(found -> "#" + found.group().codePointAt(0) + ";");
  }
}
