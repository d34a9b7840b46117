package dev.eventweaver.agent.dispatch;

import java.util.Locale;

/**
 * A delivery is not stored, and runs as written. The message is a clause with the cause and the
 * remedy.
 */
public final class Refusal extends Exception {
  /** What stands in the way. The names are public, in JSON and as the tags of metrics. */
  public enum Kind {
    LISTENER,
    EVENT,
    CONTEXT,
    TRANSACTION,
    CONNECTION,
    TABLE;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Kind kind;

  public Refusal(Kind kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }
}
