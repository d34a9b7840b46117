package dev.eventweaver.agent.output.sink.file;

import dev.eventweaver.agent.output.sink.Pump;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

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
  private final Pump pump;

  private FileSink(TraceFiles files, Limits limits, Selection selection, Runnable onFailure) {
    writer = new TraceWriter(this, files, limits, selection, onFailure);
    pump = new Pump("trace-file", CAPACITY, writer);
  }

  /**
   * Claims the file and starts the writer's thread.
   *
   * @param onFailure runs on that thread once writing has failed for good, and that is logged
   */
  public static FileSink start(Path path, Limits limits, Selection selection, Runnable onFailure)
      throws IOException {
    FileSink sink = new FileSink(TraceFiles.claim(path), limits, selection, onFailure);
    sink.pump.start();
    return sink;
  }

  @Override
  public void close(Span span) {
    pump.offer(span);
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
    pump.stop();
  }
}
