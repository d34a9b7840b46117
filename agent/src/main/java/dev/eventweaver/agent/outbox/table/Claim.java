package dev.eventweaver.agent.outbox.table;

/**
 * The right to deliver a row, for as long as its lease lasts.
 *
 * @param row as it was before the claim
 */
public record Claim(Row row) {
  /**
   * Counts from 1. Every change of the row names it, so that a claim that has expired changes
   * nothing.
   */
  public int attempt() {
    return row.attempts() + 1;
  }

  public long strand() {
    return row.message().strand();
  }
}
