package dev.eventweaver.agent.check.evidence;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One way in which moving a listener would change what the application does.
 *
 * @param detail a clause about the listener, which also tells hazards apart; never event contents
 * @param carry the value of {@code carry=} that does away with it, if one does
 */
public record Hazard(Kind kind, String detail, String remedy, @Nullable String carry) {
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
        "publish the entity's id or a copy of its values, and let the listener load what it needs");

    private final String remedy;

    Kind(String remedy) {
      this.remedy = remedy;
    }

    public Hazard because(String detail) {
      return new Hazard(this, detail, remedy, null);
    }

    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}
