package dev.eventweaver.agent.check.evidence;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One way in which moving a listener would change what the application does.
 *
 * @param detail a clause about the listener, which also tells hazards apart; never event contents
 * @param carry the value of {@code carry=} that does away with it, if one does
 * @param inMemoryOnly whether the outbox does away with it, by giving the listener an event of its
 *     own
 */
public record Hazard(
    Kind kind, String detail, String remedy, @Nullable String carry, boolean inMemoryOnly) {
  public static Hazard ofThreadLocal(String detail, String field) {
    return new Hazard(Kind.THREAD_LOCAL, detail, "give carry=" + field, field, false);
  }

  /** Of an event that changes under a listener which has left its publisher already. */
  public static Hazard ofSharing(String detail) {
    return new Hazard(
        Kind.MUTATION,
        detail,
        "use outbox=, which copies the event; or publish one that nobody changes",
        null,
        true);
  }

  public static Hazard ofEntity(String detail) {
    return new Hazard(Kind.ENTITY, detail, Kind.ENTITY.remedy, null, true);
  }

  /** The same, where the publisher's transaction is one that it would not have in production. */
  public Hazard inTestTransaction() {
    return kind == Kind.TRANSACTION || kind == Kind.ENTITY
        ? new Hazard(
            kind, detail + " (only a test began that transaction)", remedy, carry, inMemoryOnly)
        : this;
  }

  /** The names of these are public. */
  public enum Kind {
    TRANSACTION(
        "leave it in the publisher, unless its work may succeed or fail apart from the publisher's"),
    MUTATION("leave it in the publisher, or publish an event that nobody changes"),
    THREAD_LOCAL("leave it in the publisher, or put the value into the event"),
    FAILURE(
        "leave it in the publisher if it is a veto; once it is moved, its failures are only logged"),
    REQUEST("copy what it needs from the request into the event"),
    ENTITY(
        "use outbox=, which loads the entity again for the listener; or publish its id or a copy of its values"),
    READ_BACK("leave it in the publisher, unless the reader can do without the write for a moment");

    private final String remedy;

    Kind(String remedy) {
      this.remedy = remedy;
    }

    public Hazard because(String detail) {
      return new Hazard(this, detail, remedy, null, false);
    }

    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}
