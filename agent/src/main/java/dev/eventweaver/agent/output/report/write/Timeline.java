package dev.eventweaver.agent.output.report.write;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.Trace;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Every step in the Trace Event format, which Perfetto opens. It streams, as a trace is large. */
public final class Timeline {
  /** Virtual threads bring names without end. A forgotten one only gets a second track. */
  private static final int MAX_THREADS = 50_000;

  private final JsonGenerator out;
  private final FlowJson steps;
  private final long pid;
  private final Map<String, Integer> tracks = new HashMap<>();
  private int lastTrack;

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
    beginSlice("gap", "records dropped", track("Gaps in the trace"), gap.start(), gap.duration());
    out.writeObjectFieldStart("args");
    out.writeNumberField("dropped", gap.dropped());
    endEvent();
  }

  private void add(Step step) throws IOException {
    boolean publication = step.listener() == null;
    String category = publication ? "publish" : "delivery";
    beginSlice(category, step.name(), track(step.thread()), step.start(), step.duration());
    // An arrow leads from a publication to each delivery that does not lie inside it.
    if (publication) {
      arrow("flow_out", step.id());
    } else if (step.mode() != Entry.Mode.SYNC || step.phase() != null) {
      arrow("flow_in", step.parent());
    }
    out.writeObjectFieldStart("args");
    steps.particulars(step);
    endEvent();
  }

  private void arrow(String end, long publication) throws IOException {
    out.writeStringField("bind_id", "0x" + Long.toHexString(publication));
    out.writeBooleanField(end, true);
  }

  private int track(String thread) throws IOException {
    Integer track = tracks.get(thread);
    if (track == null) {
      if (tracks.size() == MAX_THREADS) {
        tracks.clear();
      }
      track = ++lastTrack;
      tracks.put(thread, track);
      name("thread_name", track, thread);
    }
    return track;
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
