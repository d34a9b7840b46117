package dev.eventweaver.agent.output.sink.file;

import dev.eventweaver.agent.output.sink.SpanQueue;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.RunningView;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** {@code trace=FILE.jsonl}, in the format of docs/trace-format.md. */
public final class FileSink implements Sink {
  /**
   * How much of a trace is kept.
   *
   * @param bytes the size of one file
   * @param files the number of files, the current one included
   */
  public record Limits(long bytes, int files) {}

  private static final int CAPACITY = 1 << 20;

  private final TraceWriter writer;
  private final SpanQueue queue;
  private final Thinning thinning = new Thinning();

  private FileSink(TraceFiles files, Limits limits, Selection selection, Runnable onFailure) {
    writer = new TraceWriter(this, files, limits, selection, thinning, onFailure);
    queue = new SpanQueue("trace-file", CAPACITY, writer);
  }

  /**
   * Claims the file. The writer's thread starts when the sink is turned on.
   *
   * @param onFailure runs on that thread once writing has failed for good, and that is logged
   */
  public static FileSink start(Path path, Limits limits, Selection selection, Runnable onFailure)
      throws IOException {
    return new FileSink(TraceFiles.claim(path), limits, selection, onFailure);
  }

  @Override
  public void begin(RunningView runningView) {
    writer.begin(runningView);
    queue.start();
  }

  @Override
  public int weigh(Span top) {
    return queue.hasRoom() ? thinning.weigh(top, queue.fill()) : LOST;
  }

  @Override
  public void miss(Span span) {
    if (span.weight(this) == LOST) {
      queue.drop();
    } else {
      thinning.records.increment();
    }
  }

  @Override
  public void close(Span span) {
    queue.offer(span);
  }

  @Override
  public boolean wantsRecords() {
    return true;
  }

  @Override
  public void record(String type, Map<String, ?> fields) {
    writer.record(type, fields);
  }

  @Override
  public void announce(List<ListenerInfo> listeners) {
    writer.announce(listeners);
  }

  @Override
  public boolean wantsSites() {
    return true;
  }

  @Override
  public void stop() {
    // One that was never turned on has a file to close all the same.
    queue.start();
    queue.stop();
  }
}
