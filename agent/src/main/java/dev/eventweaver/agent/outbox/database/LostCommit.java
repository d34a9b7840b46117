package dev.eventweaver.agent.outbox.database;

import org.jspecify.annotations.Nullable;

/** A durable listener returned, but the transaction that the outbox put around it cannot commit. */
public final class LostCommit extends RuntimeException {
  /** The reason is a clause. */
  public LostCommit(String reason, @Nullable Throwable cause) {
    super(
        "The transaction that durable= puts around the listener did not commit: "
            + reason
            + ". Use outbox= for it, which runs it in no transaction but its own.",
        cause);
  }
}
