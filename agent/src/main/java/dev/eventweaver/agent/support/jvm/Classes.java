package dev.eventweaver.agent.support.jvm;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Looks at classes without initialising them. */
public final class Classes {
  private Classes() {}

  /** The class that a loader has under this name, or null. */
  public static @Nullable Class<?> find(String name, @Nullable ClassLoader loader) {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException | LinkageError e) {
      return null;
    }
  }

  /** The class file of a binary or internal name, or null if the loader does not serve it. */
  public static byte @Nullable [] bytes(String name, ClassLoader loader) throws IOException {
    try (InputStream in = loader.getResourceAsStream(name.replace('.', '/').concat(".class"))) {
      return in == null ? null : in.readAllBytes();
    }
  }

  /** Whether a loader serves the class file of this internal name. */
  public static boolean isVisible(String name, ClassLoader loader) {
    return loader.getResource(name.concat(".class")) != null;
  }

  /** Whether a class is neither the JDK's nor an array of the JDK's. */
  public static boolean isApplication(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader != null && loader != ClassLoader.getPlatformClassLoader();
  }

  /** The fields that a class declares. Reflection shows none when the type of one is absent. */
  public static List<Field> fields(Class<?> type) {
    try {
      return List.of(type.getDeclaredFields());
    } catch (LinkageError optionalLibraryMissing) {
      return List.of();
    }
  }

  /** A class with all of its superclasses and interfaces. */
  public static Set<Class<?>> hierarchy(Class<?> type) {
    Set<Class<?>> all = new LinkedHashSet<>();
    collect(type, all);
    return all;
  }

  private static void collect(@Nullable Class<?> type, Set<Class<?>> all) {
    if (type != null && all.add(type)) {
      collect(type.getSuperclass(), all);
      for (Class<?> implemented : type.getInterfaces()) {
        collect(implemented, all);
      }
    }
  }
}
