package dev.eventweaver.agent.outbox.table;

/**
 * The outbox cannot work with this database, and trying again will not help. The message is a
 * clause with the cause and the remedy.
 */
public final class Unusable extends Exception {
  public Unusable(String reason) {
    super(reason, null, false, false);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
