package dev.eventweaver;

import org.jspecify.annotations.Nullable;

/** Checks what callers pass in. */
final class Arguments {
  private Arguments() {}

  /** Rejects null with the exception that Spring's callers expect. */
  static <T> T required(@Nullable T value, String name) {
    if (value == null) {
      throw new IllegalArgumentException("The " + name + " must not be null");
    }
    return value;
  }
}
