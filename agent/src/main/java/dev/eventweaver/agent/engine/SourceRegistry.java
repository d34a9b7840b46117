package dev.eventweaver.agent.engine;

import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.GuestLoader;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Demand;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one source for each copy of core or Spring, without pinning either side. The source hangs
 * on a class of that copy, so it goes when the application is undeployed; and it hangs there in a
 * holder of a JDK type, which is emptied on detach.
 */
public final class SourceRegistry implements Demand.Switch, CallerState.All {
  private static final String CORE = "dev.eventweaver.agent.source.core.CoreInterceptor";

  private final Engine engine;
  private final List<WeakReference<AtomicReference<@Nullable Source>>> holders =
      new CopyOnWriteArrayList<>();
  private final ClassValue<AtomicReference<@Nullable Source>> byAnchor =
      new ClassValue<>() {
        @Override
        protected AtomicReference<@Nullable Source> computeValue(Class<?> anchor) {
          return new AtomicReference<>();
        }
      };
  private final List<Consumer<Source>> watchers = new CopyOnWriteArrayList<>();
  private volatile boolean closed;

  SourceRegistry(Engine engine) {
    this.engine = engine;
  }

  /**
   * The source for the copy to which the anchor belongs. No lock is held while one is made, since
   * that loads and initialises the application's classes.
   *
   * @param sourceClass the binary name of the source, whose whole package becomes a guest
   * @param argument for the source's constructor
   */
  public Source of(Class<?> anchor, String sourceClass, Object argument)
      throws ReflectiveOperationException {
    AtomicReference<@Nullable Source> holder = byAnchor.get(anchor);
    Source known = holder.get();
    if (known != null) {
      return known;
    }
    String guests = sourceClass.substring(0, sourceClass.lastIndexOf('.'));
    Source made =
        Class.forName(sourceClass, true, new GuestLoader(guests, anchor.getClassLoader()))
            .asSubclass(Source.class)
            .getConstructor(argument.getClass())
            .newInstance(argument);
    known = closed ? made : holder.compareAndExchange(null, made);
    if (known != null) {
      return known;
    }
    holders.removeIf(each -> each.get() == null);
    holders.add(new WeakReference<>(holder));
    made.open();
    engine.demand().apply(made::engage);
    for (Consumer<Source> watcher : watchers) {
      watcher.accept(made);
    }
    return made;
  }

  /** The watcher sees each source once it is open, and must not keep it. */
  public void watch(Consumer<Source> watcher) {
    watchers.add(watcher);
  }

  /** The source for the copy of core that a loader sees, if it sees one. */
  public @Nullable CoreSource core(@Nullable ClassLoader loader)
      throws ReflectiveOperationException {
    Class<?> anchor = Classes.find(CoreSource.ANCHOR, loader);
    if (anchor == null) {
      return null;
    }
    // Core's initialiser reports to the agent, and no other thread gets past it until it has.
    Class.forName(CoreSource.ANCHOR, true, anchor.getClassLoader());
    return (CoreSource) of(anchor, CORE, engine);
  }

  /** A snapshot, to be used and dropped. */
  public List<Source> all() {
    List<Source> all = new ArrayList<>();
    for (WeakReference<AtomicReference<@Nullable Source>> each : holders) {
      AtomicReference<@Nullable Source> holder = each.get();
      Source source = holder == null ? null : holder.get();
      if (source != null) {
        all.add(source);
      }
    }
    return all;
  }

  @Override
  public <T> @Nullable T first(Function<CallerState, @Nullable T> question) {
    for (WeakReference<AtomicReference<@Nullable Source>> each : holders) {
      AtomicReference<@Nullable Source> holder = each.get();
      Source source = holder == null ? null : holder.get();
      T answer = source == null ? null : question.apply(source);
      if (answer != null) {
        return answer;
      }
    }
    return null;
  }

  @Override
  public void engage(boolean on) {
    for (Source source : all()) {
      source.engage(on);
    }
  }

  void close() {
    closed = true;
    for (WeakReference<AtomicReference<@Nullable Source>> each : holders) {
      AtomicReference<@Nullable Source> holder = each.get();
      Source source = holder == null ? null : holder.getAndSet(null);
      try {
        if (source != null) {
          source.close();
        }
      } catch (RuntimeException | LinkageError fault) {
        Log.fault("detaching", fault);
      }
    }
  }
}
