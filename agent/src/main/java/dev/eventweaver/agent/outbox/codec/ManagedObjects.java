package dev.eventweaver.agent.outbox.codec;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The objects that a container manages. They are stored by name, never copied. */
public interface ManagedObjects {
  /** For an application without a container. */
  ManagedObjects NONE =
      new ManagedObjects() {
        @Override
        public @Nullable String nameOf(Object value) {
          return null;
        }

        @Override
        public @Nullable Object named(String name) {
          return null;
        }
      };

  @Nullable String nameOf(Object value);

  @Nullable Object named(String name);

  /** Null for an application without JPA. */
  default @Nullable Entities entities() {
    return null;
  }

  /** The packages that the application has named as its own. */
  default List<String> packages() {
    return List.of();
  }

  default boolean hasBeanOf(Class<?> type) {
    return false;
  }
}
