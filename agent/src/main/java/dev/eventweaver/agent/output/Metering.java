package dev.eventweaver.agent.output;

import dev.eventweaver.agent.engine.ContextWatcher;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.output.sink.micrometer.MicrometerSink;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The option {@code metrics=}. Nothing else of it is loaded until it is on. */
public final class Metering implements Feature, ContextWatcher {
  private final Engine engine;

  /** The contexts that are running, for an option that comes later. */
  private final WeakIdentityMap<Object, Boolean> contexts = new WeakIdentityMap<>();

  private volatile @Nullable MicrometerSink sink;

  public Metering(Engine engine) {
    this.engine = engine;
    engine.watchContexts(this);
  }

  @Override
  public void configure(Options added) {}

  @Override
  public void start() {
    if (!engine.options().flag(Key.METRICS)) {
      stop();
    } else if (sink == null) {
      MicrometerSink started = MicrometerSink.start(engine, contexts::keys);
      sink = started;
      // After the write, so that either this or the context's own thread sees one that is just
      // starting.
      started.connect();
      if (engine.isRunning()) {
        started.warnIfUnconnected();
      }
    }
  }

  @Override
  public void started(Object context) {
    contexts.putIfAbsent(context, true);
    MicrometerSink on = sink;
    if (on != null) {
      on.connect();
      if (isApplications(context)) {
        on.warnIfUnconnected();
      }
    }
  }

  /** Not one that Spring Cloud starts ahead of the application's, or while that is starting. */
  private boolean isApplications(Object context) {
    try {
      LibraryAccess access = new LibraryAccess();
      Object parent = access.call(context, "getParent");
      return !"bootstrap".equals(access.call(context, "getId"))
          && (parent == null || contexts.get(parent) != null);
    } catch (ReflectiveOperationException unknown) {
      return true;
    }
  }

  @Override
  public void closing(Object context, Duration drainTimeLeft) {
    contexts.remove(context);
    MicrometerSink on = sink;
    if (on != null) {
      on.connect();
    }
  }

  @Override
  public void stop() {
    MicrometerSink on = sink;
    sink = null;
    if (on != null) {
      on.warnIfUnconnected();
      on.end();
    }
  }
}
