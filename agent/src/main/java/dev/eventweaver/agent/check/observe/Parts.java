package dev.eventweaver.agent.check.observe;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The notes that detectors keep on a thread or a delivery, one of each class. There are only a few.
 */
final class Parts {
  private final List<Object> parts = new ArrayList<>(4);

  <T> @Nullable T find(Class<T> type) {
    for (int i = 0; i < parts.size(); i++) {
      if (parts.get(i).getClass() == type) {
        return type.cast(parts.get(i));
      }
    }
    return null;
  }

  <T> T get(Class<T> type, Supplier<T> maker) {
    T part = find(type);
    if (part == null) {
      part = maker.get();
      parts.add(part);
    }
    return part;
  }
}
