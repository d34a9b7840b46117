package dev.eventweaver.agent.control.reload;

import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.engine.Lifecycle;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Config;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Setting;
import dev.eventweaver.agent.support.option.Suggestions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Installs the rules of {@code config=} files, and with {@code reload=on} follows the files. */
public final class Reloading implements Feature {
  private static final long GRACE_MILLIS = 500;

  /** For one reload. More would flood the log. */
  private static final int MAX_UNMATCHED = 20;

  private final Engine engine;
  private final Lifecycle lifecycle;

  /** By the paths of the files that were named together. */
  private final Map<String, Origin> origins = new ConcurrentHashMap<>();

  /** A thread that no longer finds itself here ends. */
  private volatile @Nullable Thread watcher;

  /** Config files, and the rules that they have put in force. */
  private static final class Origin {
    final ConfigWatch watch;
    volatile List<Rule> rules = List.of();

    Origin(Config config) {
      watch = new ConfigWatch(config);
    }
  }

  public Reloading(Engine engine, Lifecycle lifecycle) {
    this.engine = engine;
    this.lifecycle = lifecycle;
  }

  /** A reload comes through here too, so that it cannot overlap a detach. */
  @Override
  public void configure(Options added) {
    Config config = added.config();
    if (config == null) {
      if (added.flag(Key.RELOAD) && origins.isEmpty()) {
        Log.warn("reload=on has no file to follow. Give it together with config=FILE.");
      }
      return;
    }
    Origin known = origins.get(config.toString());
    Origin origin = known != null && added.isRevision() ? known : new Origin(config);
    List<Rule> old = known == null ? List.of() : known.rules;
    List<Rule> fresh = new ArrayList<>();
    for (Setting setting : config.settings()) {
      if (setting.key().isRule()) {
        fresh.add(Rule.of(setting));
      }
    }
    // A change to other lines must not bring back what a reset removed.
    if (origin != known || !Rule.names(fresh).equals(Rule.names(old))) {
      engine.dispatcher().replaceRules(old, fresh);
      origin.rules = fresh;
    }
    origins.put(config.toString(), origin);
  }

  @Override
  public void start() {
    if (!engine.options().flag(Key.RELOAD) || origins.isEmpty()) {
      stop();
    } else if (watcher == null) {
      Thread thread = Threads.daemon("reload", this::watch);
      watcher = thread;
      thread.start();
    }
  }

  @Override
  public void stop() {
    Thread thread = watcher;
    watcher = null;
    if (thread != null) {
      LockSupport.unpark(thread);
      Threads.join(thread, GRACE_MILLIS);
    }
  }

  private void watch() {
    while (pause()) {
      for (Origin origin : origins.values()) {
        try {
          reload(origin);
        } catch (RuntimeException | OutOfMemoryError fault) {
          Log.fault("reloading a config file", fault);
        }
      }
    }
  }

  /** Never returns early but to stop, as it is by counting polls that a file is found at rest. */
  private boolean pause() {
    long end = System.nanoTime() + ConfigWatch.INTERVAL.toNanos();
    while (isWanted() && end - System.nanoTime() > 0) {
      // Some applications interrupt every thread.
      Thread.interrupted();
      LockSupport.parkNanos(end - System.nanoTime());
    }
    return isWanted();
  }

  private boolean isWanted() {
    return Thread.currentThread().equals(watcher);
  }

  private void reload(Origin origin) {
    Revision revision = origin.watch.poll(Log::warn);
    if (revision == null) {
      return;
    }
    List<String> before = Rule.names(origin.rules);
    lifecycle.configure(revision.options());
    if (isWanted()) {
      Log.info(revision.summary());
      revision.warnings().forEach(Log::warn);
      reportUnmatched(origin.rules, before);
    }
  }

  /** Nobody watches a command's output here, and the exit may be weeks away. */
  private void reportUnmatched(List<Rule> rules, List<String> reportedBefore) {
    List<ListenerInfo> listeners = engine.listeners();
    engine.dispatcher().announce(listeners);
    Suggestions names = new Suggestions(listeners);
    engine.dispatcher().rules().unmatched().stream()
        .filter(rule -> rules.contains(rule) && !reportedBefore.contains(rule.toString()))
        .limit(MAX_UNMATCHED)
        .forEach(
            rule ->
                Log.warn(
                    "The rule "
                        + rule
                        + " has matched nothing so far. It is kept."
                        + names.hint(rule.pattern().toString())));
  }
}
