package dev.eventweaver.agent.outbox.table;

/**
 * The rows of one listener, over all instances that share the table.
 *
 * @param waiting those that are not dead, the ones being delivered included
 * @param oldestMillis the age of the oldest that waits, or 0
 */
public record Backlog(String listener, long waiting, long dead, long oldestMillis) {
  /** With the same listener's rows in another table. */
  public Backlog plus(Backlog other) {
    return new Backlog(
        listener,
        waiting + other.waiting,
        dead + other.dead,
        Math.max(oldestMillis, other.oldestMillis));
  }
}
