package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.read.Entry;
import org.jspecify.annotations.Nullable;

/**
 * A fault that a check found, in words.
 *
 * @param listener its name, with the parameter types of an overload
 * @param rule the options that mend it now, quoted for a shell
 */
public record Fault(String listener, Entry.Fault seen, @Nullable String rule) {
  /** What was seen, and what that leads to. */
  public String text() {
    return seen.kind()
        + ": "
        + NumberText.withStop(seen.detail())
        + (seen.consequence() == null ? "" : " " + NumberText.sentence(seen.consequence()));
  }

  /** The publishing line and the listener's, as far as they are known. */
  public String places() {
    return ((seen.site() == null ? "" : "Published at " + seen.site().name() + ".")
            + (seen.place() == null ? "" : " The listener is at " + seen.place().name() + "."))
        .strip();
  }

  /** The change to the code, or nothing. */
  public String change() {
    return seen.change() == null ? "" : "For good: " + NumberText.withStop(seen.change());
  }
}
