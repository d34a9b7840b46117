package dev.eventweaver.agent.source.discover;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.PendingRegistrations;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;

/** One {@code scan=}: constructs the listeners in a package, in the first loaders that have any. */
final class Scan implements PendingRegistrations.Task {
  private final Engine engine;
  private final ListenerFactory builder;
  private final String name;

  /**
   * Whether the application ran before the scan was asked for, with nobody noting what it built.
   */
  private final boolean running;

  private final WeakIdentityMap<ClassLoader, Boolean> searched = new WeakIdentityMap<>();

  Scan(Engine engine, ListenerFactory builder, String packageOrClass, boolean running) {
    this.running = running;
    this.engine = engine;
    this.builder = builder;
    name = packageOrClass;
  }

  @Override
  public boolean attempt() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    if (searched.get(context != null ? context : ClassLoader.getSystemClassLoader()) != null) {
      return false;
    }
    boolean found = false;
    for (ClassLoader loader : Loaders.of(engine)) {
      searched.putIfAbsent(loader, true);
      found = found || scan(loader);
    }
    if (!found) {
      Log.warnOnce(
          "scan="
              + name
              + " found no listener class. Check the name, and that the package is on the class path.");
    }
    return found;
  }

  private boolean isListening(Class<?> type) {
    return running && engine.sources().all().stream().anyMatch(each -> each.hasInstanceOf(type));
  }

  private boolean scan(ClassLoader loader) {
    boolean found = false;
    for (String className : ClassIndex.namesIn(name, loader)) {
      try {
        Class<?> type = builder.listenerClass(className, loader);
        found |= type != null;
        Object instance =
            type == null || ListenerFactory.isComponent(type) || isListening(type)
                ? null
                : builder.construct(type);
        if (instance != null) {
          builder.adoptIfSpring(instance);
        }
      } catch (ListenerFactory.Unusable e) {
        found = true;
        Log.warnOnce(String.valueOf(e.getMessage()));
      }
    }
    return found;
  }
}
