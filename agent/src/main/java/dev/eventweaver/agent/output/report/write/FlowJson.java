package dev.eventweaver.agent.output.report.write;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.eventweaver.agent.output.report.flow.Activity;
import dev.eventweaver.agent.output.report.flow.Example;
import dev.eventweaver.agent.output.report.flow.Fault;
import dev.eventweaver.agent.output.report.flow.Faults;
import dev.eventweaver.agent.output.report.flow.Finding;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.flow.VerdictText;
import dev.eventweaver.agent.output.report.graph.DeliveryModes;
import dev.eventweaver.agent.output.report.graph.Edge;
import dev.eventweaver.agent.output.report.graph.Endpoint;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.graph.ReasonCounts.Remark;
import dev.eventweaver.agent.output.report.graph.Tally;
import dev.eventweaver.agent.output.report.graph.Times;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.Trace.Visitor;
import dev.eventweaver.agent.support.model.Phase;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A flow as the JSON document that scripts get and the page draws. */
public final class FlowJson {
  private final JsonGenerator out;
  private final UnaryOperator<String> shown;

  /** Every text from the trace passes through {@code shown}. */
  FlowJson(JsonGenerator out, UnaryOperator<String> shown) {
    this.out = out;
    this.shown = shown;
  }

  public static void write(Flow flow, Writer writer) throws IOException {
    try (JsonGenerator out = SafeEscapes.generator(writer)) {
      new FlowJson(out, UnaryOperator.identity()).document(flow);
    }
    writer.write('\n');
  }

  void document(Flow flow) throws IOException {
    out.writeStartObject();
    text("application", flow.header().application());
    text("started", flow.header().started());
    unlessZero("pid", flow.header().pid());
    texts("files", flow.files().stream().map(file -> file.getFileName().toString()).toList());
    out.writeNumberField("publications", flow.count(Node.Kind.EVENT));
    out.writeNumberField("deliveries", flow.count(Node.Kind.LISTENER));
    out.writeNumberField("dropped", flow.activity().dropped());
    unlessZero("thinned", flow.activity().thinned());
    flag("estimated", flow.isEstimate());
    texts("warnings", flow.warnings());
    objects("faults", flow.faults(), this::found);
    objects("endpoints", flow.graph().endpoints(), this::endpoint);
    objects("findings", flow.findings(), this::finding);
    objects("nodes", flow.graph().nodes(), node -> node(node, flow.advice().get(node)));
    objects("edges", flow.graph().edges(), this::edge);
    activity(flow.activity());
    objects("slowest", flow.slowest(), this::tree);
    objects("failed", flow.failed(), this::tree);
    out.writeEndObject();
  }

  private void found(Faults.Found found) throws IOException {
    out.writeNumberField("node", found.listener().id());
    fault(found.fault());
    Entry.Fault seen = found.fault().seen();
    if (found.example() != null) {
      out.writeObjectFieldStart("waterfall");
      tree(found.example());
      if (seen.ended() != null) {
        out.writeNumberField("ended", seen.ended().longValue());
      }
      if (seen.committed() != null) {
        out.writeBooleanField("committed", seen.committed());
      }
      out.writeEndObject();
    }
  }

  void fault(Fault fault) throws IOException {
    Entry.Fault seen = fault.seen();
    text("listener", fault.listener());
    text("kind", seen.kind());
    out.writeNumberField("count", seen.count());
    out.writeNumberField("of", seen.of());
    text("detail", seen.detail());
    text("subject", seen.subject());
    text("consequence", seen.consequence());
    text("site", seen.site() == null ? null : seen.site().name());
    text("place", seen.place() == null ? null : seen.place().name());
    texts("rules", seen.rules());
    text("rule", fault.rule());
    text("change", seen.change());
  }

  private void endpoint(Endpoint endpoint) throws IOException {
    text("endpoint", endpoint.name());
    out.writeNumberField("publications", endpoint.publications().count());
    out.writeNumberField("waited", endpoint.waited());
    flag("estimated", endpoint.publications().isEstimate());
    objects(
        "listeners",
        endpoint.listeners(),
        time -> {
          out.writeNumberField("node", time.getKey().id());
          text("listener", time.getKey().name());
          out.writeNumberField("waited", time.getValue().longValue());
        });
  }

  private void finding(Finding finding) throws IOException {
    text("kind", finding.kind());
    text("title", finding.title());
    text("note", finding.note());
    objects("cases", finding.cases(), this::findingCase);
  }

  private void findingCase(Finding.Case found) throws IOException {
    out.writeNumberField("node", found.subject().id());
    text("name", found.name());
    text("text", found.text());
    advice(found.advice());
    if (!found.stack().isEmpty()) {
      texts("stack", found.stack());
    }
  }

  private void advice(Finding.@Nullable Advice advice) throws IOException {
    if (advice != null) {
      text("advice", advice.text());
      text("rule", advice.rule());
      text("alternative", advice.alternative());
    }
  }

  private void node(Node node, Finding.@Nullable Advice advice) throws IOException {
    out.writeNumberField("id", node.id());
    text("kind", node.kind().toString());
    text("name", node.name());
    tally(node.tally());
    text("phase", Phase.nameOf(node.phase()));
    objects("errors", node.errors().list(), this::remark);
    objects("skips", node.skips().list(), this::remark);
    advice(advice);
    if (!node.times().isEmpty()) {
      spread(node.times());
    }
    if (node.kind() == Node.Kind.LISTENER) {
      listener(node);
    } else if (!node.hidden().isEmpty()) {
      out.writeNumberField("waited", node.waited());
      objects(
          "hidden", node.hidden().entrySet(), to -> hidden(to.getKey(), to.getValue().longValue()));
    }
  }

  private void listener(Node node) throws IOException {
    if (!node.times().isEmpty()) {
      out.writeNumberField("own", node.own());
    }
    if (!node.times().isEmpty() || node.waited() > 0) {
      out.writeNumberField("waited", node.waited());
    }
    DeliveryModes turns = node.turns();
    waits("held", turns.held());
    waits("queued", turns.queued());
    unlessZero("retried", turns.retried());
    unlessZero("dead", turns.dead());
    unlessZero("inherited", turns.inherited());
    Entry.Listener declared = node.declaration();
    if (declared != null) {
      flag("async", declared.async());
      text("condition", declared.condition());
    }
    if (node.movedBy().isEmpty()) {
      text("pinned", node.pinned());
    } else {
      texts(
          "movedBy",
          node.movedBy().stream()
              .map(mode -> (mode == Entry.Mode.QUEUED ? "async" : word(mode)) + "=")
              .toList());
    }
    Entry.Check check = node.check();
    if (check != null) {
      text("verdict", word(check.verdict()));
      text("movableWith", VerdictText.mender(check));
      text("evidence", VerdictText.evidence(check));
      objects("hazards", check.hazards(), this::hazard);
      if (check.remedy().storable() != null) {
        out.writeBooleanField("storable", check.remedy().storable());
      }
    }
  }

  private void hazard(Entry.Hazard hazard) throws IOException {
    text("kind", hazard.kind());
    out.writeNumberField("count", hazard.count());
    text("place", hazard.place());
    text("remedy", hazard.remedy());
  }

  private void hidden(String listener, long duration) throws IOException {
    text("listener", listener);
    out.writeNumberField("duration", duration);
  }

  private void waits(String name, Times times) throws IOException {
    if (!times.isEmpty()) {
      out.writeObjectFieldStart(name);
      spread(times);
      out.writeEndObject();
    }
  }

  private void spread(Times times) throws IOException {
    out.writeNumberField("median", times.percentile(50));
    out.writeNumberField("p99", times.percentile(99));
    out.writeNumberField("max", times.max());
    out.writeNumberField("total", times.total());
  }

  private void edge(Edge edge) throws IOException {
    out.writeNumberField("from", edge.from().id());
    out.writeNumberField("to", edge.to().id());
    if (edge.on() != null) {
      out.writeNumberField("on", edge.on().id());
    }
    tally(edge.tally());
  }

  private void tally(Tally tally) throws IOException {
    out.writeNumberField("count", tally.count());
    out.writeNumberField("failed", tally.failed());
    out.writeNumberField("skipped", tally.skipped());
    unlessZero("running", tally.running());
    unlessZero("stored", tally.stored());
    flag("estimated", tally.isEstimate());
    out.writeObjectFieldStart("ways");
    for (Map.Entry<Tally.Way, Long> way : tally.ways().entrySet()) {
      out.writeNumberField(way.getKey().toString(), way.getValue().longValue());
    }
    out.writeEndObject();
  }

  private void remark(Remark remark) throws IOException {
    text("text", remark.text());
    out.writeNumberField("count", remark.count());
  }

  private void activity(Activity activity) throws IOException {
    out.writeObjectFieldStart("activity");
    period(activity.start(), activity.duration());
    objects(
        "slices",
        activity.slices(),
        slice -> {
          period(slice.start(), activity.sliceLength());
          out.writeNumberField("steps", slice.steps());
          out.writeNumberField("failed", slice.failed());
        });
    objects(
        "gaps",
        activity.gaps(),
        gap -> {
          period(gap.start(), gap.duration());
          out.writeNumberField("dropped", gap.dropped());
          unlessZero("thinned", gap.thinned());
        });
    out.writeEndObject();
  }

  private void period(long start, long duration) throws IOException {
    out.writeNumberField("start", start);
    out.writeNumberField("duration", duration);
  }

  private void tree(Example tree) throws IOException {
    out.writeNumberField("focus", tree.focus().id());
    out.writeNumberField("size", tree.size());
    if (tree.isTimed()) {
      period(tree.start(), tree.duration());
    }
    objects(
        "steps",
        tree.steps(),
        step -> {
          particulars(step);
          text("thread", step.thread());
          if (step.timed()) {
            period(step.start(), step.duration());
          }
        });
  }

  /** All of a step but its thread and times, which the timeline states in its own way. */
  void particulars(Step step) throws IOException {
    out.writeNumberField("id", step.id());
    unlessZero("parent", step.parent());
    text("event", step.event());
    text("listener", step.listener());
    text("signature", step.signature().isEmpty() ? null : step.signature());
    text("endpoint", step.publishing().endpoint());
    text("site", step.publishing().site());
    text("outcome", step.outcome() == Entry.Outcome.UNSTATED ? null : word(step.outcome()));
    text("detail", step.detail());
    text("mode", step.listener() == null ? null : word(step.mode()));
    text("phase", Phase.nameOf(step.phase()));
    unlessZero("held", step.turn().held());
    flag("dropped", step.isDropped());
    unlessZero("queued", step.isDropped() ? 0 : step.turn().queued());
    unlessZero("attempt", step.turn().attempt());
    unlessZero("returned", step.onThread() < step.duration() ? step.onThread() : 0);
    unlessZero("weight", step.weight() > 1 ? step.weight() : 0);
    text("at", step.running() == null ? null : step.running().at());
    if (!step.publishing().hidden().isEmpty()) {
      objects("hidden", step.publishing().hidden(), to -> hidden(to.listener(), to.duration()));
    }
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  void text(String name, @Nullable String value) throws IOException {
    if (value != null) {
      out.writeStringField(name, shown.apply(value));
    }
  }

  private void unlessZero(String name, long value) throws IOException {
    if (value != 0) {
      out.writeNumberField(name, value);
    }
  }

  private void flag(String name, boolean value) throws IOException {
    if (value) {
      out.writeBooleanField(name, true);
    }
  }

  void texts(String name, List<String> values) throws IOException {
    out.writeFieldName(name);
    out.writeArray(values.stream().map(shown).toArray(String[]::new), 0, values.size());
  }

  <T> void objects(String name, Iterable<T> items, Visitor<T> fields) throws IOException {
    out.writeArrayFieldStart(name);
    for (T item : items) {
      out.writeStartObject();
      fields.visit(item);
      out.writeEndObject();
    }
    out.writeEndArray();
  }
}
