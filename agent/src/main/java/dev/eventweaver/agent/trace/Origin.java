package dev.eventweaver.agent.trace;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a stored delivery remembers of its publication, as text that any JVM can read.
 *
 * @param run the run of the agent that saw the publication
 * @param id the publication's, or 0 if it was not traced
 * @param traceparent its OpenTelemetry span, in the form of the W3C header
 */
public record Origin(String run, long id, int depth, @Nullable String traceparent) {
  private static final Pattern FORM =
      Pattern.compile(
          "([0-9a-f]{16}):(\\d{1,18}):(\\d{1,9})(?::(00-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}))?");

  /** Null for a text that is missing or damaged. */
  static @Nullable Origin parse(@Nullable String text) {
    Matcher parts = FORM.matcher(text == null ? "" : text);
    return parts.matches()
        ? new Origin(
            parts.group(1),
            Long.parseLong(parts.group(2)),
            Integer.parseInt(parts.group(3)),
            parts.group(4))
        : null;
  }

  String text() {
    return publication() + ":" + depth + (traceparent == null ? "" : ":" + traceparent);
  }

  /** As traces name it: {@code RUN:ID}. */
  public String publication() {
    return run + ":" + id;
  }
}
