package dev.eventweaver.agent.output.report.write;

import static dev.eventweaver.agent.output.report.write.Summary.line;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.eventweaver.agent.output.report.flow.NumberText;
import dev.eventweaver.agent.output.report.gate.Gate.Outcome;
import dev.eventweaver.agent.output.report.gate.Gate.Result;
import dev.eventweaver.agent.output.report.gate.Gate.Uncovered;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;

/** What a gate found, for a terminal and for a script. Nothing is left out of either. */
public final class GateSummary {
  private GateSummary() {}

  public static void writeText(Outcome outcome, Writer out) throws IOException {
    List<Result> fresh = outcome.fresh();
    if (!fresh.isEmpty()) {
      line(out, outcome.withBaseline() ? "New faults" : "Faults");
      for (Result result : fresh) {
        Summary.write(result.fault(), out);
        if (outcome.traces().size() > 1) {
          line(out, "    " + where(result));
        }
      }
      line(out, "");
    }
    list(
        "Faults that the baseline knows",
        outcome.results().stream()
            .filter(Result::known)
            .map(result -> result.fault().listener() + ": " + result.fault().seen().kind())
            .toList(),
        out);
    list("Listeners that never ran, and so are not covered", uncovered(outcome, false), out);
    list(
        "Listeners that ran only outside a check, and so are not covered",
        uncovered(outcome, true),
        out);
    if (outcome.gone() > 0) {
      line(
          out,
          NumberText.count(outcome.gone(), "fault", "faults")
              + " of the baseline did not show. Write it anew, or what is mended may come back unnoticed.");
    }
    String what = outcome.withBaseline() ? "new fault" : "fault";
    line(
        out,
        (fresh.isEmpty() ? "No " + what : NumberText.count(fresh.size(), what, what + "s"))
            + " in "
            + NumberText.count(outcome.traces().size(), "trace", "traces")
            + ". "
            + NumberText.number(outcome.listeners() - outcome.uncovered().size())
            + " of "
            + NumberText.count(outcome.listeners(), "listener", "listeners")
            + " ran under the check.");
  }

  private static String where(Result result) {
    int others = result.traces().size() - 1;
    return "That is in "
        + result.traces().get(0)
        + (others == 0
            ? "."
            : ". With "
                + NumberText.count(others, "other trace", "other traces")
                + ", it was seen "
                + NumberText.number(result.total())
                + " times.");
  }

  private static List<String> uncovered(Outcome outcome, boolean ran) {
    return outcome.uncovered().stream()
        .filter(each -> each.ranUnchecked() == ran)
        .map(Uncovered::listener)
        .toList();
  }

  private static void list(String title, List<String> items, Writer out) throws IOException {
    if (!items.isEmpty()) {
      line(out, title);
      for (String item : items) {
        line(out, "  " + item);
      }
      line(out, "");
    }
  }

  public static void writeJson(Outcome outcome, Writer writer) throws IOException {
    try (JsonGenerator out = SafeEscapes.generator(writer)) {
      FlowJson json = new FlowJson(out, UnaryOperator.identity());
      out.writeStartObject();
      json.objects(
          "faults",
          outcome.results(),
          result -> {
            json.fault(result.fault());
            out.writeNumberField("total", result.total());
            json.texts("traces", result.traces().stream().map(Path::toString).toList());
            json.text("fingerprint", result.fingerprint());
            out.writeBooleanField("known", result.known());
          });
      json.texts("neverRan", uncovered(outcome, false));
      json.texts("unchecked", uncovered(outcome, true));
      out.writeNumberField("listeners", outcome.listeners());
      out.writeNumberField("gone", outcome.gone());
      json.texts("traces", outcome.traces().stream().map(Path::toString).toList());
      out.writeEndObject();
    }
    writer.write('\n');
  }
}
