package dev.eventweaver.agent.output.report.flow;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One kind of thing worth knowing, with each case of it.
 *
 * @param kind a word for scripts
 * @param note what holds for all the cases
 */
public record Finding(String kind, String title, @Nullable String note, List<Case> cases) {
  /** The kind whose cases are ranked by {@link Node#waited}. */
  public static final String WAITS = "waits";

  /** What was seen of one listener or event, and what to do about it. */
  public record Case(Node subject, String text, @Nullable Advice advice) {}

  /** A remedy, or the reason why there is none; with a rule, its caveat. */
  public record Advice(String text, @Nullable String rule) {
    Advice(String text) {
      this(text, null);
    }
  }
}
