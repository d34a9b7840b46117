package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.outbox.table.Row;

/** What follows a failed attempt. */
record RetryPolicy(int retries, long firstBackoffMillis) {
  private static final long LONGEST_BACKOFF_MILLIS = 300_000;

  /** Takes the attempt's number, counted from 1. */
  Outcome after(int attempt, String cause) {
    long longest = Math.max(firstBackoffMillis, LONGEST_BACKOFF_MILLIS);
    return attempt > retries
        ? new Outcome.Dead(cause, attempt)
        : new Outcome.Retry(
            cause, Math.min(longest, firstBackoffMillis << Math.min(attempt - 1, 30)));
  }

  /** Whether the last attempt that it was allowed has ended its process, or lost its lease. */
  boolean isExhausted(Row row) {
    return row.isUnfinished() && row.attempts() > retries;
  }

  /**
   * Whether the row may be what kills processes. Such rows run one at a time, so that the others
   * are not blamed.
   */
  boolean isSuspect(Row row) {
    return row.isUnfinished() && row.attempts() >= Math.min(2, retries);
  }

  /**
   * Whether rows may be claimed before a worker is free for them, although a kill then costs them
   * an attempt.
   */
  boolean hasAttemptsToSpare() {
    return retries > 2;
  }
}
