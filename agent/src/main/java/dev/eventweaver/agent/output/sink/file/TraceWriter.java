package dev.eventweaver.agent.output.sink.file;

import dev.eventweaver.agent.output.sink.JsonBuffer;
import dev.eventweaver.agent.output.sink.SpanJson;
import dev.eventweaver.agent.output.sink.SpanQueue;
import dev.eventweaver.agent.support.jvm.AgentIdentity;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.RunningDelivery;
import dev.eventweaver.agent.trace.RunningView;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** Writes the records of a trace, on the queue's thread. */
final class TraceWriter implements SpanQueue.Worker {
  private static final int FLUSH_BYTES = 128 << 10;
  private static final int MAX_LISTENERS = 20_000;
  private static final long GAP_NANOS = 100_000_000;

  /** Room that each part keeps for its last gap and its end. */
  private static final int RESERVE = 320;

  private final Sink viewer;
  private final TraceFiles files;
  private final FileSink.Limits limits;
  private final Selection selection;
  private final Thinning thinning;
  private final Runnable onFailure;
  private final Instant started = Instant.now();
  private final long origin = System.nanoTime();
  private final SpanJson json = new SpanJson(origin);
  private final JsonBuffer out = new JsonBuffer();
  private final Queue<ListenerInfo> announced = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> records = new ConcurrentLinkedQueue<>();

  /** Keyed by fields, because on Java 17 a record's own equals pins its class loader for good. */
  private final Map<List<Object>, ListenerInfo> listeners = new LinkedHashMap<>();

  /** Spares each delivery the making of that key. */
  private final Set<ListenerInfo> met = Collections.newSetFromMap(new IdentityHashMap<>());

  /** The size at which the current part is full; 0 until its header is written. */
  private long full;

  private long spans;
  private long dropped;
  private long droppedInFile;

  // Those of the dropped that weights make up for.
  private long thinned;
  private long thinnedInFile;

  /** Every drop up to this time is in the file. */
  private long accountedUntil;

  private @Nullable RunningView runningView;
  private boolean failed;

  TraceWriter(
      Sink viewer,
      TraceFiles files,
      FileSink.Limits limits,
      Selection selection,
      Thinning thinning,
      Runnable onFailure) {
    this.viewer = viewer;
    this.files = files;
    this.limits = limits;
    this.selection = selection;
    this.thinning = thinning;
    this.onFailure = onFailure;
  }

  /** Before the queue starts. */
  void begin(RunningView view) {
    runningView = view;
  }

  /** May be called on any thread. */
  void record(String type, Map<String, ?> fields) {
    records.add(() -> out.begin(type).fields(fields).end());
  }

  /** May be called on any thread. */
  void announce(List<ListenerInfo> known) {
    announced.addAll(known);
  }

  @Override
  public void take(Span span) {
    ListenerInfo listener = span.listener();
    if (listener != null && !met.contains(listener)) {
      meet(listener);
    }
    spans++;
    int mark = mark();
    json.write(span, viewer, out);
    if (movedToNextPart(mark)) {
      json.write(span, viewer, out);
    }
    if (out.size() >= FLUSH_BYTES) {
      flush();
    }
  }

  @Override
  public void tick(long droppedInAll) {
    mark();
    thinning.review(spans);
    thinned = thinning.records.sum();
    dropped = droppedInAll + thinned;
    if (dropped == droppedInFile) {
      accountedUntil = now();
    } else if (now() - accountedUntil >= GAP_NANOS) {
      // The gap goes into the reserve if it must, and the part ends after it.
      writeGap();
      movedToNextPart(out.size());
    }
    for (ListenerInfo listener; (listener = announced.poll()) != null; ) {
      meet(listener);
    }
    for (Runnable record; (record = records.poll()) != null; ) {
      write(record);
    }
    if (runningView != null) {
      writeRunning(runningView.overdue(), false);
    }
    flush();
  }

  private void writeRunning(List<RunningDelivery> runningNow, boolean last) {
    for (RunningDelivery inProgress : runningNow) {
      write(() -> json.write(inProgress, last, viewer, out));
    }
  }

  private void write(Runnable record) {
    int mark = mark();
    record.run();
    if (movedToNextPart(mark)) {
      record.run();
    }
  }

  @Override
  public void finish() {
    if (runningView != null) {
      writeRunning(runningView.running(0), true);
    }
    writeGap();
    beginEnd().end();
    flush();
    try {
      files.close();
    } catch (IOException e) {
      fail(e);
    }
    if (dropped > 0 && !failed) {
      Log.warn(
          SpanQueue.shortfall(files.path().toString(), dropped)
              + (thinned == 0
                  ? ""
                  : " The report makes up for " + thinned + " of them, from the share it has."));
    }
  }

  /** The place of the next record, which is after the part's header. */
  private int mark() {
    if (full == 0) {
      writeHeader();
      listeners.values().forEach(this::writeListener);
      // The listeners alone could fill a small part, and then each record would begin a new one.
      long room = Math.max(limits.bytes() - RESERVE, out.size() + limits.bytes() / 4);
      full = files.canRotate() ? room : Long.MAX_VALUE;
    }
    return out.size();
  }

  /** If the record after the mark does not fit, takes it back and begins the next part. */
  private boolean movedToNextPart(int mark) {
    if (files.size() + out.size() <= full || failed) {
      return false;
    }
    out.truncate(mark);
    beginEnd().literal("continued", true).end();
    flush();
    try {
      if (!failed) {
        files.rotate(limits.files());
      }
    } catch (IOException e) {
      fail(e);
    }
    full = 0;
    mark();
    return true;
  }

  private void meet(ListenerInfo listener) {
    if (met.size() >= MAX_LISTENERS) {
      met.clear();
    }
    met.add(listener);
    int mark = mark();
    List<Object> key =
        List.of(listener.name(), listener.signature(), listener.events(), listener.owner());
    if (listeners.size() < MAX_LISTENERS && listeners.putIfAbsent(key, listener) == null) {
      writeListener(listener);
      movedToNextPart(mark);
    }
  }

  private void writeHeader() {
    out.begin("header")
        .field("format", "eventweaver-trace")
        .literal("version", 1)
        .field("started", started.toString())
        .literal("pid", ProcessHandle.current().pid())
        .field("agent", AgentIdentity.agentVersion())
        .field("application", AgentIdentity.application())
        .field("run", runningView == null ? null : runningView.run());
    if (selection.sample() < 1) {
      out.literal("sample", selection.sample());
    }
    if (!selection.filters().isEmpty()) {
      out.list("filters", selection.filters().stream().map(Object::toString).toList());
    }
    out.literal("part", files.part()).end();
  }

  private void writeListener(ListenerInfo listener) {
    out.begin("listener")
        .field("name", listener.name())
        .field("signature", listener.signature().isEmpty() ? null : listener.signature())
        .field("class", listener.className())
        .list("events", listener.events())
        .field("owner", listener.owner())
        .field("condition", listener.condition())
        .field("phase", Phase.nameOf(listener.phase()))
        .field("pinned", listener.pinned());
    if (listener.async()) {
      out.literal("async", true);
    }
    out.end();
  }

  private void writeGap() {
    if (dropped > droppedInFile) {
      long now = now();
      out.begin("gap")
          .literal("start", accountedUntil)
          .literal("duration", now - accountedUntil)
          .literal("dropped", dropped - droppedInFile);
      thinned(thinned - thinnedInFile).end();
      thinnedInFile = thinned;
      droppedInFile = dropped;
      accountedUntil = now;
    }
  }

  private JsonBuffer beginEnd() {
    out.begin("end").literal("start", now()).literal("dropped", droppedInFile);
    return thinned(thinnedInFile);
  }

  private JsonBuffer thinned(long count) {
    return count == 0 ? out : out.literal("thinned", count);
  }

  private long now() {
    return System.nanoTime() - origin;
  }

  private void flush() {
    try {
      if (out.size() > 0 && !failed) {
        files.write(out.contents());
      }
    } catch (IOException e) {
      fail(e);
    }
    out.truncate(0);
  }

  private void fail(IOException failure) {
    if (!failed) {
      failed = true;
      Log.error(
          "The trace to "
              + files.path()
              + " has stopped, and the application goes on: "
              + Folders.explain(failure)
              + ". Make room, or lower trace-size= and trace-files=, and turn the trace on again.");
      onFailure.run();
    }
  }
}
