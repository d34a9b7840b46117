package dev.eventweaver.agent.trace;

/** What a moved delivery went through. Its times are taken only if its publication is recorded. */
public interface MoveTimes {
  Span.Mode mode();

  /** How long it waited for its transaction to end. */
  long heldNanos();

  /** When it began to wait for a worker, on the scale of {@code System.nanoTime}. */
  long queuedAt();

  /** How long it has held up its publisher. It may grow until the delivery ends. */
  long blockedNanos();
}
