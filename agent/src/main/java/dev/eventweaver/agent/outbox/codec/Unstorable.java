package dev.eventweaver.agent.outbox.codec;

/** An event would not come back equal. The message is a clause that says why. */
public final class Unstorable extends Exception {
  Unstorable(String reason) {
    super(reason, null, false, false);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
