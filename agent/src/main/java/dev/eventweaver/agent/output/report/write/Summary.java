package dev.eventweaver.agent.output.report.write;

import dev.eventweaver.agent.output.report.flow.Finding;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.flow.Node;
import dev.eventweaver.agent.output.report.flow.Words;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.Writer;

/** The findings as text for a terminal. */
public final class Summary {
  private static final int MAX_CASES = 5;

  private Summary() {}

  public static void write(Flow flow, Writer out) throws IOException {
    line(
        out,
        Words.count(flow.count(Node.Kind.EVENT), "publication", "publications")
            + ", "
            + Words.count(flow.count(Node.Kind.LISTENER), "delivery", "deliveries")
            + ", "
            + Words.count(flow.graph().nodes(Node.Kind.LISTENER).size(), "listener", "listeners"));
    for (Finding finding : flow.findings()) {
      line(out, "");
      line(out, finding.title() + (finding.note() == null ? "" : ". " + finding.note()));
      for (Finding.Case found : finding.cases().stream().limit(MAX_CASES).toList()) {
        Node subject = found.subject();
        boolean waits = finding.kind().equals(Finding.WAITS);
        line(
            out,
            "  "
                + subject.name()
                + (waits ? ": " + Text.duration(subject.waited()) + " in all" : ""));
        line(out, "    " + found.text());
        Finding.Advice advice = found.advice();
        if (advice != null) {
          if (advice.rule() != null) {
            line(out, "    Move it with " + advice.rule());
          }
          line(out, "    " + advice.text());
        }
      }
      if (finding.cases().size() > MAX_CASES) {
        line(out, "  and " + Words.number(finding.cases().size() - MAX_CASES) + " more");
      }
    }
  }

  private static void line(Writer out, String text) throws IOException {
    out.write(Text.plain(text) + System.lineSeparator());
  }
}
