package dev.eventweaver.agent.outbox.codec;

/** A class whose objects would not come back equal. The message is a phrase for what it is. */
final class Unstorable extends Exception {
  Unstorable(String reason) {
    super(reason, null, false, false);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
