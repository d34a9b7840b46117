package dev.eventweaver.agent.output;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.output.sink.file.FileSink;
import dev.eventweaver.agent.output.sink.jfr.JfrSink;
import dev.eventweaver.agent.output.sink.log.LogSink;
import dev.eventweaver.agent.output.sink.otel.OtelSink;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Setting;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Sink;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Makes the sink that an option names.
 *
 * @param onFailure for a sink to call once it has failed for good
 */
record SinkFactory(Engine engine, Selection selection, Runnable onFailure) {
  /** An {@link IllegalStateException} has the cause and the remedy as its message. */
  Output open(Setting setting) throws IOException {
    if (setting.key() == Key.REPORT) {
      return report(setting);
    }
    return new Output(
        setting,
        switch (setting.value()) {
          case "log" -> LogSink.start();
          case "jfr" -> jfr();
          case "otel" -> OtelSink.start(engine, onFailure);
          default -> file(setting.outputFile());
        });
  }

  private static Sink jfr() {
    if (ModuleLayer.boot().findModule("jdk.jfr").isEmpty()) {
      throw new IllegalStateException(
          "this JVM runs without Flight Recorder. Add the module jdk.jfr, or trace to a .jsonl file.");
    }
    return new JfrSink();
  }

  private FileSink file(Path path) throws IOException {
    Options options = engine.options();
    FileSink.Limits limits =
        new FileSink.Limits(options.bytes(Key.TRACE_SIZE), options.count(Key.TRACE_FILES));
    return FileSink.start(path, limits, selection, onFailure);
  }

  private Output report(Setting setting) throws IOException {
    PendingReport report = PendingReport.prepare(setting.outputFile());
    try {
      return new Output(setting, file(report.trace()), report::write);
    } catch (IOException e) {
      report.discard();
      throw e;
    }
  }
}
