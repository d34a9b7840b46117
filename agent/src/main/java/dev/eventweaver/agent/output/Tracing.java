package dev.eventweaver.agent.output;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.output.sink.file.Folders;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Setting;
import dev.eventweaver.agent.trace.Selection;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** The options {@code trace=} and {@code report=}. */
public final class Tracing implements Feature {
  /** A sink reads these once, as it starts. */
  private static final Set<Key> TUNING =
      Set.of(Key.SAMPLE, Key.FILTER, Key.FRAMEWORK, Key.TRACE_SIZE, Key.TRACE_FILES);

  private final Engine engine;

  /** By keyword or absolute path. One that fails takes itself out, on its own thread. */
  private final Map<String, Output> outputs = new ConcurrentHashMap<>();

  private boolean unannounced;

  public Tracing(Engine engine) {
    this.engine = engine;
  }

  @Override
  public void configure(Options added) {
    if (added.isRevision()) {
      revise(added);
      return;
    }
    for (Setting setting : added.settings()) {
      if (isOff(setting)) {
        stop();
      } else if (isOutput(setting)) {
        turnOn(setting);
      }
    }
  }

  @Override
  public void start() {
    if (unannounced && engine.isRunning()) {
      engine.tracer().sinks().announce(engine.listeners());
    }
    unannounced = false;
  }

  @Override
  public void stop() {
    for (String name : List.copyOf(outputs.keySet())) {
      turnOff(name);
    }
  }

  /** Leaves alone what the change to a file does not concern, even if that says trace=off. */
  private void revise(Options change) {
    Map<String, Setting> wanted = new LinkedHashMap<>();
    for (Setting setting : change.settings()) {
      if (isOff(setting)) {
        wanted.clear();
      } else if (isOutput(setting)) {
        wanted.put(name(setting), setting);
      }
    }
    for (Setting setting : change.withdrawn()) {
      if (isOutput(setting) && !wanted.containsKey(name(setting))) {
        turnOff(name(setting));
      }
    }
    if (Stream.concat(change.settings().stream(), change.withdrawn().stream())
        .anyMatch(setting -> TUNING.contains(setting.key()))) {
      Map.copyOf(outputs).values().forEach(output -> retune(output.setting()));
    }
    wanted.values().forEach(this::turnOn);
  }

  private void retune(Setting setting) {
    if (setting.key() == Key.REPORT) {
      // Starting it again would lose what it has gathered.
      Log.warn(
          "The report "
              + setting.value()
              + " keeps the trace options with which it began, until a restart. To start a new one now, change its name.");
    } else {
      turnOff(name(setting));
      turnOn(setting);
    }
  }

  private static boolean isOff(Setting setting) {
    return setting.key() == Key.TRACE && setting.value().equals("off");
  }

  private static boolean isOutput(Setting setting) {
    return setting.key() == Key.TRACE || setting.key() == Key.REPORT;
  }

  private static String name(Setting setting) {
    return setting.value().contains(".")
        ? setting.outputFile().toAbsolutePath().normalize().toString()
        : setting.value();
  }

  private void turnOn(Setting setting) {
    String value = setting.value();
    String name = name(setting);
    if (outputs.containsKey(name)) {
      return;
    }
    String failure = "Cannot start " + setting.key() + "=" + value + ": ";
    try {
      add(name, setting);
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

  private void add(String name, Setting setting) throws IOException {
    Options options = engine.options();
    Selection selection =
        new Selection(
            options.fraction(Key.SAMPLE),
            options.patterns(Key.FILTER),
            options.flag(Key.FRAMEWORK));
    AtomicBoolean failed = new AtomicBoolean();
    Runnable onFailure =
        () -> {
          failed.set(true);
          turnOff(name);
        };
    Output output = new SinkFactory(engine, selection, onFailure).open(setting);
    try {
      engine.tracer().sinks().add(output.sink(), selection);
    } catch (RuntimeException e) {
      output.sink().stop();
      output.afterwards().run();
      throw e;
    }
    outputs.put(name, output);
    unannounced = true;
    // Its thread may have failed before there was anything to take out.
    if (failed.get()) {
      turnOff(name);
    }
  }

  private void turnOff(String name) {
    Output output = outputs.remove(name);
    if (output != null) {
      engine.tracer().sinks().remove(output.sink());
      output.afterwards().run();
    }
  }
}
