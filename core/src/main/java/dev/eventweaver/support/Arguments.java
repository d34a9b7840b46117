package dev.eventweaver.support;

import org.jspecify.annotations.Nullable;

/** Checks what callers pass in. */
public final class Arguments {
  private Arguments() {}

  /** Rejects null with the exception that Spring's callers expect. */
  public static <T> T required(@Nullable T value, String name) {
    if (value == null) {
      throw new IllegalArgumentException("The " + name + " must not be null");
    }
    return value;
  }
}
