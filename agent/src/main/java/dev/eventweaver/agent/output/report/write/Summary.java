package dev.eventweaver.agent.output.report.write;

import dev.eventweaver.agent.output.report.flow.Fault;
import dev.eventweaver.agent.output.report.flow.Faults;
import dev.eventweaver.agent.output.report.flow.Finding;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.flow.NumberText;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** The findings as text for a terminal. */
public final class Summary {
  private static final int MAX_CASES = 5;
  private static final int MAX_FRAMES = 5;

  private Summary() {}

  public static void write(Flow flow, Writer out) throws IOException {
    line(
        out,
        NumberText.about(flow.isEstimate())
            + NumberText.count(flow.count(Node.Kind.EVENT), "publication", "publications")
            + ", "
            + NumberText.count(flow.count(Node.Kind.LISTENER), "delivery", "deliveries")
            + ", "
            + NumberText.count(
                flow.graph().nodes(Node.Kind.LISTENER).size(), "listener", "listeners"));
    for (Finding finding : flow.findings()) {
      line(out, "");
      line(out, finding.title() + (finding.note() == null ? "" : ". " + finding.note()));
      if (finding.kind().equals(Finding.FAULTS)) {
        for (Faults.Found found : flow.faults()) {
          write(found.fault(), out);
        }
        continue;
      }
      List<Finding.Case> cases = finding.cases();
      int shown =
          finding.kind().equals(Finding.VERDICTS)
              ? cases.size()
              : Math.min(cases.size(), MAX_CASES);
      for (Finding.Case found : cases.subList(0, shown)) {
        write(found, finding.kind().equals(Finding.WAITS), out);
      }
      if (shown < cases.size()) {
        line(out, "  and " + NumberText.number(cases.size() - shown) + " more");
      }
    }
  }

  private static void write(Finding.Case found, boolean withWait, Writer out) throws IOException {
    Node subject = found.subject();
    String wait = NumberText.about(subject.tally().isEstimate()) + Text.duration(subject.waited());
    line(out, "  " + found.name() + (withWait ? ": " + wait + " in all" : ""));
    line(out, "    " + found.text());
    for (String frame : found.stack().subList(0, Math.min(found.stack().size(), MAX_FRAMES))) {
      line(out, "      at " + frame);
    }
    Finding.Advice advice = found.advice();
    if (advice != null) {
      if (advice.rule() != null) {
        line(out, "    Move it with " + advice.rule());
      }
      if (advice.alternative() != null) {
        line(out, "    Or, to survive a kill, with " + advice.alternative());
      }
      line(out, "    " + advice.text());
    }
  }

  static void write(Fault fault, Writer out) throws IOException {
    line(out, "  " + fault.listener());
    String rule = fault.rule() == null ? "" : "Mend it now with " + fault.rule();
    for (String text : List.of(fault.text(), fault.places(), rule, fault.change())) {
      if (!text.isEmpty()) {
        line(out, "    " + text);
      }
    }
  }

  static void line(Writer out, String text) throws IOException {
    out.write(Text.plain(text) + System.lineSeparator());
  }
}
