package dev.eventweaver.hub;

import dev.eventweaver.EventListenerFactory;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Names for objects that have none, where an {@link EventListenerFactory} needs one. */
public final class GeneratedNames {
  private static final Map<String, Named> NAMES = new ConcurrentHashMap<>();
  private static final ReferenceQueue<Object> COLLECTED = new ReferenceQueue<>();
  private static final AtomicLong COUNT = new AtomicLong();

  private GeneratedNames() {}

  /** A new name, which does not keep the object alive. */
  static String give(Object object, Class<?> type) {
    for (Reference<?> gone = COLLECTED.poll(); gone != null; gone = COLLECTED.poll()) {
      NAMES.remove(((Named) gone).name);
    }
    String name = type.getName() + "#" + COUNT.getAndIncrement();
    NAMES.put(name, new Named(name, object));
    return name;
  }

  public static @Nullable Object find(String name) {
    Named named = NAMES.get(name);
    return named == null ? null : named.get();
  }

  private static final class Named extends WeakReference<Object> {
    final String name;

    Named(String name, Object object) {
      super(object, COLLECTED);
      this.name = name;
    }
  }
}
