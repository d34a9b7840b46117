package dev.eventweaver.agent.tracing;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.log.Log;
import dev.eventweaver.agent.log.Text;
import dev.eventweaver.agent.option.Key;
import dev.eventweaver.agent.option.Options;
import dev.eventweaver.agent.option.Setting;
import dev.eventweaver.agent.sink.TreeSink;
import dev.eventweaver.agent.sink.TreeText;
import dev.eventweaver.agent.sink.file.FileSink;
import dev.eventweaver.agent.sink.file.Folders;
import dev.eventweaver.agent.trace.Selection;
import dev.eventweaver.agent.trace.Sink;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The options {@code trace=} and {@code report=}. */
public final class Tracing implements Feature {
  private final Engine engine;

  /** By keyword or absolute path. A sink that fails takes itself out, on its own thread. */
  private final Map<String, Sink> sinks = new ConcurrentHashMap<>();

  private boolean unannounced;

  public Tracing(Engine engine) {
    this.engine = engine;
  }

  @Override
  public void configure(Options added) {
    for (Setting setting : added.settings()) {
      if (setting.key() == Key.TRACE && setting.value().equals("off")) {
        stop();
      } else if (setting.key() == Key.TRACE) {
        turnOn(setting);
      }
    }
  }

  @Override
  public void start() {
    if (unannounced) {
      unannounced = false;
      engine.tracer().announce(engine.listeners());
    }
  }

  @Override
  public void stop() {
    for (Sink sink : List.copyOf(sinks.values())) {
      turnOff(sink);
    }
  }

  private void turnOn(Setting setting) {
    String value = setting.value();
    String name =
        value.contains(".") ? Path.of(value).toAbsolutePath().normalize().toString() : value;
    if (sinks.containsKey(name)) {
      return;
    }
    Options options = engine.options();
    Selection selection =
        new Selection(
            options.fraction(Key.SAMPLE),
            options.patterns(Key.FILTER),
            options.flag(Key.FRAMEWORK));
    String failure = "Cannot start " + setting.key() + "=" + value + ": ";
    try {
      add(name, create(setting, selection), selection);
    } catch (IOException e) {
      Log.error(
          failure
              + Folders.explain(e)
              + ". Name a file in a folder that this process may write to.");
    } catch (IllegalStateException e) {
      Log.error(failure + e.getMessage());
    } catch (RuntimeException | LinkageError e) {
      Log.error(failure + Text.describe(e) + ". Choose another kind of trace.");
    }
  }

  private Sink create(Setting setting, Selection selection) throws IOException {
    Options options = engine.options();
    if (setting.value().equals("log")) {
      // One call prints a whole tree, so that nothing else on stderr comes between its lines.
      return TreeSink.start(
          "trace-log",
          tree -> System.err.print(TreeText.render(tree)),
          count -> System.err.println(TreeText.dropped(count)));
    }
    if (!setting.value().contains(".")) {
      throw new IllegalStateException("this build has no such sink.");
    }
    FileSink.Limits limits =
        new FileSink.Limits(options.bytes(Key.TRACE_SIZE), options.count(Key.TRACE_FILES));
    return FileSink.start(Path.of(setting.value()), limits, selection, this::turnOff);
  }

  private void add(String name, Sink sink, Selection selection) {
    try {
      engine.tracer().add(sink, selection);
    } catch (RuntimeException e) {
      sink.stop();
      throw e;
    }
    sinks.put(name, sink);
    unannounced = true;
  }

  private void turnOff(Sink sink) {
    sinks.values().remove(sink);
    engine.tracer().remove(sink);
  }
}
