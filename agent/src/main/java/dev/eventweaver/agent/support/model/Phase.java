package dev.eventweaver.agent.support.model;

import org.jspecify.annotations.Nullable;

/** When in a transaction a transactional listener runs. The names are those in traces and JSON. */
public enum Phase {
  BEFORE_COMMIT,
  AFTER_COMMIT,
  AFTER_ROLLBACK,
  AFTER_COMPLETION,
  /** The listener computes it. */
  UNKNOWN;

  /** Null for null, which is the phase of a listener that is not transactional. */
  public static @Nullable Phase named(@Nullable String name) {
    for (Phase phase : values()) {
      if (phase.name().equals(name)) {
        return phase;
      }
    }
    return name == null ? null : UNKNOWN;
  }

  public static @Nullable String nameOf(@Nullable Phase phase) {
    return phase == null ? null : phase.name();
  }

  /** Whether the transaction has ended by then. */
  public boolean isAfterEnd() {
    return this != BEFORE_COMMIT && this != UNKNOWN;
  }
}
