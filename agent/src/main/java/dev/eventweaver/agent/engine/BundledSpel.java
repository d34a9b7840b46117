package dev.eventweaver.agent.engine;

import dev.eventweaver.agent.support.jvm.Library;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.instrument.Instrumentation;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The spring-expression that evaluates conditions in applications that have none of their own. */
public final class BundledSpel implements Supplier<ClassLoader> {
  private final Instrumentation instrumentation;
  private final WeakIdentityMap<Module, Boolean> admitted = new WeakIdentityMap<>();
  private @Nullable ClassLoader library;

  BundledSpel(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  @Override
  public synchronized ClassLoader get() {
    if (library == null) {
      library = new Library("spel");
      for (Module module : admitted.keys()) {
        open(module, library);
      }
    }
    return library;
  }

  /**
   * Lets conditions read any object of a module that has listeners; users cannot name our module.
   */
  synchronized void admit(Module module) {
    if (module.isNamed() && admitted.get(module) == null) {
      admitted.putIfAbsent(module, true);
      if (library != null) {
        open(module, library);
      }
    }
  }

  private void open(Module module, ClassLoader to) {
    Map<String, Set<Module>> opens = new HashMap<>();
    for (String name : module.getPackages()) {
      opens.put(name, Set.of(to.getUnnamedModule()));
    }
    instrumentation.redefineModule(module, Set.of(), Map.of(), opens, Set.of(), Map.of());
  }
}
