package dev.eventweaver.agent.engine;

import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.JdkInternals;
import dev.eventweaver.agent.support.jvm.Library;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.weave.Weaver;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Registers listeners of core as they come to exist, and unregisters any listener that is closed.
 */
public final class Registrar implements Weaver.Observer {
  final PendingRegistrations statics;

  private final Engine engine;
  private final PerThread<HeldListeners> heldListeners = new PerThread<>();
  private final List<Consumer<Object>> coreWatchers = new CopyOnWriteArrayList<>();
  private final List<Consumer<Object>> springWatchers = new CopyOnWriteArrayList<>();
  private final WeakIdentityMap<Class<?>, WeakReference<CoreSource>> coreOfClass =
      new WeakIdentityMap<>();
  private final WeakIdentityMap<Class<?>, Boolean> closeable = new WeakIdentityMap<>();
  private final WeakIdentityMap<Object, WeakReference<Object>> proxies = new WeakIdentityMap<>();

  /** Holds back the listeners that one thread constructs while a container is building a bean. */
  public final class HeldListeners {
    private final @Nullable HeldListeners outer = heldListeners.swap(this);
    private final List<Object> held = new ArrayList<>(0);

    private HeldListeners() {}

    /**
     * Ends the holding, on the same thread. It is for the caller to {@link #enrol} what it gets.
     */
    public List<Object> release() {
      heldListeners.swap(outer);
      return held;
    }
  }

  Registrar(Engine engine) {
    this.engine = engine;
    statics = new PendingRegistrations(engine.demand());
  }

  /** Starts to hold back the listeners of core that the calling thread constructs. */
  public HeldListeners hold() {
    return new HeldListeners();
  }

  /** The watcher sees each whole object with core's listener types, before it is registered. */
  public void watchCoreListeners(Consumer<Object> watcher) {
    coreWatchers.add(watcher);
  }

  /** The watcher sees each whole object with Spring's listener types, where those are sought. */
  public void watchSpringListeners(Consumer<Object> watcher) {
    springWatchers.add(watcher);
  }

  /**
   * Registers a listener of core.
   *
   * @param exposed the object itself, or the proxy through which it is to be called
   */
  public void enrol(Object listener, Object exposed) {
    Class<?> type = listener.getClass();
    // Spring makes its configuration beans from generated subclasses.
    while (type.getName().contains("CGLIB$$")) {
      type = type.getSuperclass();
    }
    try {
      CoreSource core = coreOf(type);
      if (core == null) {
        return;
      }
      // Static listeners of classes that are already initialised come first in the order.
      statics.settle();
      unregisterOnClose(listener.getClass());
      if (exposed != listener) {
        proxies.putIfAbsent(listener, new WeakReference<>(exposed));
      }
      // An object that is found again must not join its own proxy.
      WeakReference<Object> proxy = proxies.get(listener);
      Object known = proxy == null ? null : proxy.get();
      core.enrol(known != null ? known : exposed, type);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      Log.fault("registering " + type.getName(), fault);
    }
  }

  /** Registers the static listener methods of an initialised class. */
  public void enrolStatics(Class<?> type) {
    try {
      CoreSource core = coreOf(type);
      if (core != null) {
        core.enrolStatics(type);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      Log.fault("registering " + type.getName(), fault);
    }
  }

  /** Unregisters a listener everywhere, along with its proxy, and waits for its queues. */
  public void withdraw(Object listener) {
    if (engine.demand().isOn()) {
      engine.dispatcher().beforeClose(targetsOf(listener), listener);
    }
    engine.dispatcher().pendingDeliveries().drainClosing(release(listener), listener);
  }

  /** Unregisters a listener like {@link #withdraw}, but leaves the waiting to the caller. */
  public List<Target> release(Object listener) {
    List<Target> targets = new ArrayList<>();
    WeakReference<Object> proxy = proxies.remove(listener);
    Object exposed = proxy == null ? null : proxy.get();
    for (Source source : engine.sources().all()) {
      targets.addAll(source.release(exposed != null ? exposed : listener));
    }
    return targets;
  }

  /** The targets of a listener of core. */
  public List<Target> targetsOf(Object listener) {
    WeakReference<Object> proxy = proxies.get(listener);
    Object exposed = proxy == null ? null : proxy.get();
    List<Target> targets = new ArrayList<>();
    for (Source source : engine.sources().all()) {
      if (source instanceof CoreSource core) {
        targets.addAll(core.targetsOf(exposed != null ? exposed : listener));
      }
    }
    return targets;
  }

  /** Has {@code close()} withdraw the objects of this class, if it is {@link AutoCloseable}. */
  public void unregisterOnClose(Class<?> type) throws NoSuchMethodException {
    if (AutoCloseable.class.isAssignableFrom(type) && closeable.get(type) == null) {
      engine.weaver().weaveClose(type);
      closeable.putIfAbsent(type, true);
    }
  }

  @Override
  public void constructedForCore(Object listener) {
    for (Consumer<Object> watcher : coreWatchers) {
      watcher.accept(listener);
    }
    HeldListeners holding = heldListeners.get();
    if (holding != null) {
      holding.held.add(listener);
    } else {
      enrol(listener, listener);
    }
  }

  @Override
  public void constructedForSpring(Object listener) {
    for (Consumer<Object> watcher : springWatchers) {
      watcher.accept(listener);
    }
  }

  @Override
  public void closing(Object object) {
    if (closeable.get(object.getClass()) != null) {
      HeldListeners holding = heldListeners.get();
      if (holding != null) {
        holding.held.removeIf(held -> held == object);
      }
      withdraw(object);
    }
  }

  /**
   * A class without a static initialiser has no place for advice, and the agent adds no members. So
   * the class is watched from outside, and registered before the first publication that could tell.
   */
  @Override
  public void loadingStatics(String name, ClassLoader definer) {
    // A jar of listeners is registered as a whole, when it takes its predecessor's place.
    if (!(definer instanceof Library)) {
      statics.add(new StaticListeners(name, definer));
    }
  }

  private final class StaticListeners implements PendingRegistrations.Task {
    private final String name;
    private final WeakReference<ClassLoader> loader;
    private volatile WeakReference<Class<?>> loaded = new WeakReference<>(null);

    StaticListeners(String name, ClassLoader definer) {
      this.name = name;
      loader = new WeakReference<>(definer);
    }

    @Override
    public boolean attempt() {
      Class<?> type = loaded.get();
      if (type == null) {
        ClassLoader definer = loader.get();
        type = definer == null ? null : Classes.find(name, definer);
        if (type == null) {
          return true;
        }
        loaded = new WeakReference<>(type);
      }
      if (!JdkInternals.isInitialized(type)) {
        return false;
      }
      enrolStatics(type);
      return true;
    }
  }

  private @Nullable CoreSource coreOf(Class<?> type) throws ReflectiveOperationException {
    WeakReference<CoreSource> known = coreOfClass.get(type);
    if (known != null) {
      return known.get();
    }
    for (Class<?> each : Classes.hierarchy(type)) {
      // In a layered application, a listener by inheritance may not see core itself.
      CoreSource core = engine.sources().core(each.getClassLoader());
      if (core != null) {
        engine.open(type, core.module());
        engine.spel().admit(type.getModule());
        coreOfClass.putIfAbsent(type, new WeakReference<>(core));
        return core;
      }
    }
    return null;
  }
}
