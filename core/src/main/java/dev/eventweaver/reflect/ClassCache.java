package dev.eventweaver.reflect;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A value for each class, free to refer to that class, that pins neither its loader nor core's.
 *
 * <p>A {@link ClassValue} is stored in the class, so on a class that outlives core it would pin
 * core. Those classes go in a map instead, which cannot pin anything that would otherwise go.
 */
public abstract class ClassCache<V> {
  private final Map<Class<?>, V> longLived = new ConcurrentHashMap<>();
  private final ClassValue<V> shortLived =
      new ClassValue<>() {
        @Override
        protected V computeValue(Class<?> type) {
          return compute(type);
        }
      };

  /** Runs under no lock, and so perhaps more than once; all callers get the same result. */
  protected abstract V compute(Class<?> type);

  /** The value, computed at the first call. */
  public final V get(Class<?> type) {
    if (!outlivesCore(type)) {
      return shortLived.get(type);
    }
    V value = longLived.get(type);
    if (value == null) {
      V computed = compute(type);
      value = Objects.requireNonNullElse(longLived.putIfAbsent(type, computed), computed);
    }
    return value;
  }

  private static boolean outlivesCore(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    for (ClassLoader l = ClassCache.class.getClassLoader(); l != null; l = l.getParent()) {
      if (l.getParent() == loader) {
        return true;
      }
    }
    return false;
  }
}
