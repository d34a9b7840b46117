package dev.eventweaver.agent.source.discover;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.engine.PendingRegistrations;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The feature behind {@code scan=}, {@code listeners=} and the search after a late attach. */
public final class Discovery implements Feature {
  /**
   * What the search for older listener objects found.
   *
   * @param listeners the listener objects that were found
   * @param objectsVisited how many objects were looked at
   * @param complete false if the search stopped at its limit of time or size
   * @param withoutInstance the loaded listener classes of which no instance was found
   */
  public record Found(
      int listeners, int objectsVisited, boolean complete, List<String> withoutInstance) {}

  /**
   * What loading a jar did.
   *
   * @param classes the listener classes that are now at work
   * @param problems one sentence for each listener class that is not, with the reason
   * @param replaced whether an earlier load of the same file was taken out
   */
  public record Loaded(List<String> classes, List<String> problems, boolean replaced) {}

  private final Engine engine;
  private final Consumer<Object> adopt;
  private @Nullable ListenerFactory builder;
  private @Nullable ListenerJars jars;
  private Options unstarted = Options.read("");
  private volatile Found found = new Found(0, 0, true, List.of());
  private boolean started;

  /** The consumer makes an object with Spring's listener types hear events. */
  public Discovery(Engine engine, Consumer<Object> adopt) {
    this.engine = engine;
    this.adopt = adopt;
  }

  /** The result of the latest search; empty for an agent that was there from the start. */
  public Found found() {
    return found;
  }

  /**
   * Adds a jar's listeners to the application, in place of an earlier load of that file.
   *
   * @throws IOException with the cause and the remedy, if the jar is unusable; then nothing changed
   */
  public Loaded load(Path jar) throws IOException {
    return jars().load(jar);
  }

  @Override
  public void configure(Options added) {
    unstarted = added;
    if (!added.all(Key.SCAN).isEmpty()) {
      // From here on it notes which classes the application constructs.
      builder();
    }
  }

  @Override
  public void start() throws ReflectiveOperationException {
    boolean running = engine.isRunning();
    if (running && (!started || !unstarted.all(Key.ADOPT).isEmpty())) {
      found = new HeapSearch(engine).run();
    }
    started = true;
    for (String name : unstarted.all(Key.SCAN)) {
      schedule(new Scan(engine, builder(), name, running), running);
    }
    for (String jar : unstarted.all(Key.LISTENERS)) {
      schedule(() -> loadAndLog(Path.of(jar)), running);
    }
  }

  /** At start-up the application's class loader may not exist yet; by its first event it does. */
  private void schedule(PendingRegistrations.Task task, boolean running)
      throws ReflectiveOperationException {
    PendingRegistrations.Task gated = builder().barrier().once(task);
    if (!running || !gated.attempt()) {
      engine.retryBeforePublications(gated);
    }
  }

  private boolean loadAndLog(Path jar) {
    try {
      load(jar).problems().forEach(Log::warn);
    } catch (IOException e) {
      Log.error(String.valueOf(e.getMessage()));
    }
    return true;
  }

  @Override
  public synchronized void stop() {
    if (jars != null) {
      jars.unloadAll();
    }
  }

  private synchronized ListenerFactory builder() {
    if (builder == null) {
      builder = new ListenerFactory(engine, adopt, new PublicationBarrier(engine));
    }
    return builder;
  }

  private synchronized ListenerJars jars() {
    if (jars == null) {
      jars = new ListenerJars(engine, builder());
    }
    return jars;
  }
}
