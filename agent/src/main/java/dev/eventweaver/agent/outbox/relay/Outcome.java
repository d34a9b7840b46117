package dev.eventweaver.agent.outbox.relay;

import org.jspecify.annotations.Nullable;

/** How an attempt ended, and so what is to happen to its row. */
sealed interface Outcome {
  /** The listener is done, and the row is to be deleted. */
  record Delivered() implements Outcome {}

  /** The row's deletion has committed with the listener's work. */
  record Committed() implements Outcome {}

  record Retry(String cause, long afterMillis) implements Outcome {}

  /** A dead letter, after so many attempts. */
  record Dead(String cause, int attempts) implements Outcome {}

  /** The listener was not called, and the attempt does not count. The note, if any, says why. */
  record Released(@Nullable String note) implements Outcome {}
}
