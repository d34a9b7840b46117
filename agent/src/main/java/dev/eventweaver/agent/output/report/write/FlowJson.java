package dev.eventweaver.agent.output.report.write;

import static dev.eventweaver.agent.output.report.write.Json.object;

import dev.eventweaver.agent.output.report.flow.Activity;
import dev.eventweaver.agent.output.report.flow.Edge;
import dev.eventweaver.agent.output.report.flow.Example;
import dev.eventweaver.agent.output.report.flow.Finding;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.flow.Node;
import dev.eventweaver.agent.output.report.flow.Remarks;
import dev.eventweaver.agent.output.report.flow.Tally;
import dev.eventweaver.agent.output.report.flow.Times;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.write.Json.Fields;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A flow as the JSON document that scripts get and the page draws. */
public final class FlowJson {
  private FlowJson() {}

  public static void write(Flow flow, Writer out) throws IOException {
    try (Json json = new Json(out, UnaryOperator.identity())) {
      json.write(document(flow));
    }
    out.write('\n');
  }

  static Fields document(Flow flow) {
    Entry.Header header = flow.header();
    return object()
        .with("application", header.application())
        .with("started", header.started())
        .with("pid", header.pid(), header.pid() != 0)
        .with("files", flow.files().stream().map(Path::getFileName))
        .with("publications", flow.count(Node.Kind.EVENT))
        .with("deliveries", flow.count(Node.Kind.LISTENER))
        .with("dropped", flow.activity().dropped())
        .with("warnings", flow.warnings().stream())
        .with("findings", flow.findings().stream().map(FlowJson::finding))
        .with("nodes", flow.graph().nodes().stream().map(FlowJson::node))
        .with("edges", flow.graph().edges().stream().map(FlowJson::edge))
        .with("activity", activity(flow.activity()))
        .with("slowest", flow.slowest().stream().map(FlowJson::tree))
        .with("failed", flow.failed().stream().map(FlowJson::tree));
  }

  private static Fields finding(Finding finding) {
    return object()
        .with("kind", finding.kind())
        .with("title", finding.title())
        .with("note", finding.note())
        .with("cases", finding.cases().stream().map(FlowJson::findingCase));
  }

  private static Fields findingCase(Finding.Case found) {
    Fields fields =
        object()
            .with("node", found.subject().id())
            .with("name", found.subject().name())
            .with("text", found.text());
    return advice(fields, found.advice());
  }

  private static Fields advice(Fields fields, Finding.@Nullable Advice advice) {
    return advice == null
        ? fields
        : fields.with("advice", advice.text()).with("rule", advice.rule());
  }

  private static Fields node(Node node) {
    Fields fields =
        object().with("id", node.id()).with("kind", node.kind()).with("name", node.name());
    tally(fields, node.tally())
        .with("phase", node.phase())
        .with("errors", remarks(node.errors()))
        .with("skips", remarks(node.skips()));
    advice(fields, node.advice());
    Times times = node.times();
    if (!times.isEmpty()) {
      boolean listener = node.kind() == Node.Kind.LISTENER;
      fields
          .with("median", times.percentile(50))
          .with("p99", times.percentile(99))
          .with("max", times.max())
          .with("total", times.total())
          .with("own", node.own(), listener)
          .with("waited", node.waited(), listener);
    }
    Entry.Listener declared = node.declaration();
    return declared == null
        ? fields
        : fields
            .with("async", true, declared.async())
            .with("condition", declared.condition())
            .with("pinned", declared.pinned());
  }

  private static Fields edge(Edge edge) {
    Fields ends = object().with("from", edge.from().id()).with("to", edge.to().id());
    return tally(ends.with("on", edge.on() == null ? null : edge.on().id()), edge.tally());
  }

  private static Fields tally(Fields fields, Tally tally) {
    return fields
        .with("count", tally.count())
        .with("failed", tally.failed())
        .with("skipped", tally.skipped())
        .with("ways", tally.ways());
  }

  private static Stream<Fields> remarks(Remarks remarks) {
    return remarks.list().stream()
        .map(remark -> object().with("text", remark.text()).with("count", remark.count()));
  }

  private static Fields activity(Activity activity) {
    return period(activity.start(), activity.duration())
        .with(
            "slices",
            activity.slices().stream()
                .map(
                    slice ->
                        period(slice.start(), activity.sliceLength())
                            .with("steps", slice.steps())
                            .with("failed", slice.failed())))
        .with(
            "gaps",
            activity.gaps().stream()
                .map(gap -> period(gap.start(), gap.duration()).with("dropped", gap.dropped())));
  }

  private static Fields period(long start, long duration) {
    return object().with("start", start).with("duration", duration);
  }

  private static Fields tree(Example tree) {
    return object()
        .with("focus", tree.focus().id())
        .with("size", tree.size())
        .with(
            "steps",
            tree.steps().stream()
                .map(
                    step ->
                        particulars(step)
                            .with("thread", step.thread())
                            .with("start", step.start(), step.timed())
                            .with("duration", step.duration(), step.timed())));
  }

  /** All of a step but its thread and times, which the timeline states in its own way. */
  static Fields particulars(Step step) {
    return object()
        .with("id", step.id())
        .with("parent", step.parent(), step.parent() != 0)
        .with("event", step.event())
        .with("listener", step.listener())
        .with("site", step.site())
        .with("outcome", word(step.outcome()), step.outcome() != Entry.Outcome.UNSTATED)
        .with("detail", step.detail())
        .with("mode", word(step.mode()), step.listener() != null)
        .with("phase", step.phase())
        .with("queued", step.queued(), step.queued() != 0);
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
