package dev.eventweaver.agent.source.discover;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Source;
import dev.eventweaver.agent.support.jvm.Library;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the application's class loaders. */
final class Loaders {
  private Loaders() {}

  /**
   * The calling thread's, those of each copy of core and Spring, and the system's; children first.
   */
  static List<ClassLoader> of(Engine engine) {
    List<@Nullable ClassLoader> candidates = new ArrayList<>();
    candidates.add(Thread.currentThread().getContextClassLoader());
    for (Source source : engine.sources().all()) {
      candidates.add(source.getClass().getClassLoader().getParent());
    }
    candidates.add(ClassLoader.getSystemClassLoader());
    Set<ClassLoader> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<ClassLoader> loaders = new ArrayList<>();
    for (ClassLoader loader : candidates) {
      if (loader != null
          && !(loader instanceof Library)
          && loader != Loaders.class.getClassLoader()
          && seen.add(loader)) {
        loaders.add(loader);
      }
    }
    loaders.sort(Comparator.comparingInt(loader -> -depth(loader)));
    return loaders;
  }

  private static int depth(@Nullable ClassLoader loader) {
    return loader == null ? 0 : 1 + depth(loader.getParent());
  }
}
