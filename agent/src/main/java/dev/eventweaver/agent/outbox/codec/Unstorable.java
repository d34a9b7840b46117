package dev.eventweaver.agent.outbox.codec;

/**
 * Something that would not come back as it is. The message is a phrase for what it is, with the
 * remedy.
 */
public final class Unstorable extends Exception {
  /** Whether even a transient field may not be left out for it. */
  final boolean essential;

  public Unstorable(String reason) {
    this(reason, false);
  }

  Unstorable(String reason, boolean essential) {
    super(reason, null, false, false);
    this.essential = essential;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
