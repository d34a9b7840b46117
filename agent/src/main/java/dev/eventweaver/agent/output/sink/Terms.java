package dev.eventweaver.agent.output.sink;

import dev.eventweaver.agent.trace.Span;

/** Outcomes and modes as every kind of trace spells them. */
public final class Terms {
  private Terms() {}

  public static String of(Span.Outcome outcome) {
    return switch (outcome) {
      case OK -> "ok";
      case FAILED -> "failed";
      case SKIPPED -> "skipped";
    };
  }

  public static String of(Span.Mode mode) {
    return switch (mode) {
      case SYNC -> "sync";
      case ASYNC -> "async";
      case QUEUED -> "queued";
      case DEFERRED -> "defer";
      case DURABLE -> "durable";
    };
  }
}
