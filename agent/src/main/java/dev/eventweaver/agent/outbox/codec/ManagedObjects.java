package dev.eventweaver.agent.outbox.codec;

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
}
