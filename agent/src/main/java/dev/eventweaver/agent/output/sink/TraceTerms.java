package dev.eventweaver.agent.output.sink;

import dev.eventweaver.agent.trace.RunningDelivery;
import dev.eventweaver.agent.trace.Span;
import java.util.stream.Stream;

/** Outcomes, modes and places as every kind of trace spells them. */
public final class TraceTerms {
  private TraceTerms() {}

  /** Where a running delivery is, as a clause. */
  public static String whereabouts(RunningDelivery inProgress) {
    Thread.State state = inProgress.state();
    if (state == null) {
      return inProgress.delivery().returnedNanos() >= 0
          ? "waiting for the result that it returned"
          : "not looked at, as too many are running";
    }
    // Semaphore#acquire says more than the Unsafe#park in which every wait ends.
    String innermost =
        inProgress.stack().stream()
            .takeWhile(frame -> Stream.of("java.", "jdk.", "sun.").anyMatch(frame::startsWith))
            .reduce((inner, outer) -> outer)
            .orElse(inProgress.stack().isEmpty() ? null : inProgress.stack().get(0));
    return state
        + (inProgress.at() == null ? "" : " at " + inProgress.at())
        + (innermost == null || innermost.equals(inProgress.at()) ? "" : " in " + innermost);
  }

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
      case OUTBOX -> "outbox";
      case DURABLE -> "durable";
    };
  }
}
