package dev.eventweaver.agent.output.report.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import dev.eventweaver.agent.output.report.flow.Fault;
import dev.eventweaver.agent.output.report.gate.Baseline;
import dev.eventweaver.agent.output.report.gate.Gate.Outcome;
import dev.eventweaver.agent.output.report.gate.Gate.Result;
import dev.eventweaver.agent.output.report.gate.Gate.Uncovered;
import dev.eventweaver.agent.output.report.gate.SourceFiles;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.support.jvm.AgentIdentity;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.Writer;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The faults in SARIF 2.1.0. It is indented and has no absolute path, as a baseline is committed.
 */
public final class Sarif {
  private static final String SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json";

  private static final Map<String, String> KINDS =
      Map.of(
          "before-commit",
              "A listener on another thread runs before its publisher's transaction has committed",
          "lost-write",
              "A listener writes into a transaction that has ended, and nothing commits that",
          "lost-event",
              "A transactional listener is skipped, as its event is published outside a transaction",
          "lost-context",
              "A listener on another thread reads a thread local that only its publisher has",
          "shared-state", "A listener on another thread uses state that its publisher still owns");

  private interface Fields {
    void write() throws IOException;
  }

  private final JsonGenerator out;
  private final FlowJson json;
  private final Outcome outcome;
  private final SourceFiles sources;
  private final List<String> kinds;

  private Sarif(JsonGenerator out, Outcome outcome, SourceFiles sources) {
    this.out = out;
    this.outcome = outcome;
    this.sources = sources;
    json = new FlowJson(out, Text::plain);
    // A later release's trace may have further kinds.
    kinds =
        Stream.concat(
                KINDS.keySet().stream(),
                outcome.results().stream().map(result -> result.fault().seen().kind()))
            .distinct()
            .sorted()
            .toList();
  }

  public static void write(Outcome outcome, SourceFiles sources, Writer writer) throws IOException {
    try (JsonGenerator out = SafeEscapes.generator(writer)) {
      DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
      out.setPrettyPrinter(
          new DefaultPrettyPrinter(
                  Separators.createDefaultInstance()
                      .withObjectFieldValueSpacing(Separators.Spacing.AFTER))
              .withObjectIndenter(indenter)
              .withArrayIndenter(indenter));
      new Sarif(out, outcome, sources).document();
    }
    writer.write('\n');
  }

  private void document() throws IOException {
    out.writeStartObject();
    json.text("$schema", SCHEMA);
    json.text("version", "2.1.0");
    single(
        "runs",
        () -> {
          object("tool", () -> object("driver", this::driver));
          json.objects("results", outcome.results(), this::result);
          single(
              "invocations",
              () -> {
                out.writeBooleanField("executionSuccessful", true);
                json.objects("toolExecutionNotifications", outcome.uncovered(), this::uncovered);
              });
        });
    out.writeEndObject();
  }

  private void driver() throws IOException {
    json.text("name", Baseline.TOOL);
    json.text("version", AgentIdentity.agentVersion());
    json.objects(
        "rules",
        kinds,
        kind -> {
          json.text("id", kind);
          message("shortDescription", KINDS.getOrDefault(kind, kind) + ".");
        });
  }

  private void result(Result result) throws IOException {
    Fault fault = result.fault();
    Entry.Fault seen = fault.seen();
    json.text("ruleId", seen.kind());
    out.writeNumberField("ruleIndex", kinds.indexOf(seen.kind()));
    json.text("level", "error");
    String rule = fault.rule() == null ? "" : "Mend it now with " + fault.rule() + ".";
    message(
        "message",
        Stream.of(fault.listener() + ", " + fault.text(), fault.places(), rule, fault.change())
            .filter(text -> !text.isEmpty())
            .collect(Collectors.joining(" ")));
    Path trace = result.traces().get(0);
    single(
        "locations",
        () ->
            location(
                seen.place() != null ? seen.place() : new Entry.Line(fault.listener(), null),
                trace));
    Entry.Line site = seen.site();
    if (site != null) {
      single(
          "relatedLocations",
          () -> {
            out.writeNumberField("id", 1);
            location(site, trace);
            message("message", "The event is published here.");
          });
    }
    object("partialFingerprints", () -> json.text(Baseline.FINGERPRINT, result.fingerprint()));
    if (outcome.withBaseline()) {
      json.text("baselineState", result.known() ? "unchanged" : "new");
    }
    if (result.total() > 0) {
      out.writeNumberField("occurrenceCount", result.total());
    }
  }

  private void location(Entry.Line line, Path trace) throws IOException {
    SourceFiles.Location found = sources.locate(line, trace);
    if (found != null) {
      object(
          "physicalLocation",
          () -> {
            object(
                "artifactLocation",
                () -> {
                  json.text(
                      "uri",
                      URLEncoder.encode(found.path(), UTF_8)
                          .replace("+", "%20")
                          .replace("%2F", "/"));
                  json.text("uriBaseId", "%SRCROOT%");
                });
            if (found.line() > 0) {
              object("region", () -> out.writeNumberField("startLine", found.line()));
            }
          });
    }
    single(
        "logicalLocations",
        () -> json.text("fullyQualifiedName", line.name().replaceFirst(":\\d+$", "")));
  }

  private void uncovered(Uncovered listener) throws IOException {
    json.text("level", "note");
    message(
        "message",
        listener.listener()
            + (listener.ranUnchecked() ? " ran only outside a check" : " never ran")
            + ", and so is not covered.");
  }

  /** Viewers take braces for placeholders, and brackets before a parenthesis for a link. */
  private void message(String name, String text) throws IOException {
    object(
        name,
        () -> json.text("text", text.replace("{", "{{").replace("}", "}}").replace("](", "] (")));
  }

  private void object(String name, Fields fields) throws IOException {
    out.writeObjectFieldStart(name);
    fields.write();
    out.writeEndObject();
  }

  /** An array of one object. */
  private void single(String name, Fields fields) throws IOException {
    json.objects(name, List.of(fields), Fields::write);
  }
}
