package dev.eventweaver.agent.output.report.write;

import static dev.eventweaver.agent.output.report.write.Json.object;

import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.output.report.read.Trace;
import dev.eventweaver.agent.output.report.write.Json.Fields;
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

  private final Json json;
  private final long pid;
  private final Map<String, Integer> tracks = new HashMap<>();
  private int lastTrack;

  private Timeline(Json json, long pid) {
    this.json = json;
    this.pid = pid;
  }

  public static void write(Flow flow, Trace trace, Writer out) throws IOException {
    try (Json json = new Json(out, UnaryOperator.identity())) {
      json.generator().writeStartObject();
      json.generator().writeStringField("displayTimeUnit", "ns");
      json.generator().writeArrayFieldStart("traceEvents");
      Timeline timeline = new Timeline(json, Math.max(1, flow.header().pid()));
      String application = flow.header().application();
      timeline.name("process_name", 0, application == null ? "application" : application);
      for (Entry.Gap gap : flow.activity().gaps()) {
        json.write(
            timeline
                .slice("gap", "records dropped", "Gaps in the trace", gap.start(), gap.duration())
                .with("args", object().with("dropped", gap.dropped())));
      }
      trace.replay(timeline::add);
      json.generator().writeEndArray();
      json.generator().writeEndObject();
    }
    out.write('\n');
  }

  private void add(Step step) throws IOException {
    boolean publication = step.listener() == null;
    Fields slice =
        slice(
            publication ? "publish" : "delivery",
            step.name(),
            step.thread(),
            step.start(),
            step.duration());
    // An arrow leads from a publication to each delivery that does not lie inside it.
    if (publication) {
      slice.with("bind_id", "0x" + Long.toHexString(step.id())).with("flow_out", true);
    } else if (step.mode() != Entry.Mode.SYNC || step.phase() != null) {
      slice.with("bind_id", "0x" + Long.toHexString(step.parent())).with("flow_in", true);
    }
    json.write(slice.with("args", FlowJson.particulars(step)));
  }

  private Fields slice(String category, String name, String thread, long start, long duration)
      throws IOException {
    return event("X", name, track(thread))
        .with("cat", category)
        .with("ts", BigDecimal.valueOf(start, 3))
        .with("dur", BigDecimal.valueOf(duration, 3));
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
    json.write(event("M", what, track).with("args", object().with("name", name)));
  }

  private Fields event(String phase, String name, int track) {
    return object().with("ph", phase).with("name", name).with("pid", pid).with("tid", track);
  }
}
