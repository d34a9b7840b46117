package dev.eventweaver.agent.output.report.write;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.Trace;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.function.UnaryOperator;

/** Every step in the Trace Event format, which Perfetto opens. It streams, as a trace is large. */
public final class Timeline {
  private final JsonGenerator out;
  private final FlowJson steps;
  private final long pid;
  private final Tracks tracks = new Tracks((track, name) -> name("thread_name", track, name));

  private Timeline(JsonGenerator out, long pid) {
    this.out = out;
    this.pid = pid;
    steps = new FlowJson(out, UnaryOperator.identity());
  }

  public static void write(Flow flow, Trace trace, Writer writer) throws IOException {
    try (JsonGenerator out = SafeEscapes.generator(writer)) {
      out.writeStartObject();
      out.writeStringField("displayTimeUnit", "ns");
      out.writeArrayFieldStart("traceEvents");
      Timeline timeline = new Timeline(out, Math.max(1, flow.header().pid()));
      String application = flow.header().application();
      timeline.name("process_name", 0, application == null ? "application" : application);
      for (Entry.Gap gap : flow.activity().gaps()) {
        timeline.add(gap);
      }
      trace.replay(timeline::add);
      out.writeEndArray();
      out.writeEndObject();
    }
    writer.write('\n');
  }

  private void add(Entry.Gap gap) throws IOException {
    int track = tracks.place("Gaps in the trace", 0, 0, gap.start(), gap.duration());
    beginSlice("gap", "records dropped", track, gap.start(), gap.duration());
    out.writeObjectFieldStart("args");
    out.writeNumberField("dropped", gap.dropped());
    endEvent();
  }

  private void add(Step step) throws IOException {
    boolean publication = step.listener() == null;
    String category = publication ? "publish" : "delivery";
    int track =
        tracks.place(step.thread(), step.root(), step.parent(), step.start(), step.onThread());
    beginSlice(category, step.name(), track, step.start(), step.onThread());
    // An arrow leads from a publication to each delivery that does not lie inside it.
    if (publication) {
      arrow("flow_out", step.id());
    } else if (step.parent() != 0 && !step.liesInItsParent()) {
      arrow("flow_in", step.parent());
    }
    out.writeObjectFieldStart("args");
    steps.particulars(step);
    if (step.onThread() < step.duration()) {
      out.writeNumberField("completed", step.duration());
    }
    endEvent();
  }

  private void arrow(String end, long publication) throws IOException {
    out.writeStringField("bind_id", "0x" + Long.toHexString(publication));
    out.writeBooleanField(end, true);
  }

  private void name(String what, int track, String name) throws IOException {
    beginEvent("M", what, track);
    out.writeObjectFieldStart("args");
    out.writeStringField("name", name);
    endEvent();
  }

  private void beginSlice(String category, String name, int track, long start, long duration)
      throws IOException {
    beginEvent("X", name, track);
    out.writeStringField("cat", category);
    out.writeNumberField("ts", BigDecimal.valueOf(start, 3));
    out.writeNumberField("dur", BigDecimal.valueOf(duration, 3));
  }

  private void beginEvent(String phase, String name, int track) throws IOException {
    out.writeStartObject();
    out.writeStringField("ph", phase);
    out.writeStringField("name", name);
    out.writeNumberField("pid", pid);
    out.writeNumberField("tid", track);
  }

  /** Closes the event's arguments, which come last, and the event. */
  private void endEvent() throws IOException {
    out.writeEndObject();
    out.writeEndObject();
  }
}
