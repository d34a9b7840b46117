package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.graph.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One kind of thing worth knowing, with each case of it.
 *
 * @param kind a word for scripts
 * @param note what holds for all the cases
 */
public record Finding(String kind, String title, @Nullable String note, List<Case> cases) {
  /** The kind whose cases are {@link Flow#faults}, in the same order. */
  public static final String FAULTS = "faults";

  /** The kind whose cases are ranked by {@link Node#waited}. */
  public static final String WAITS = "waits";

  /** The kind that a script may gate on, and of which no case is left out. */
  public static final String VERDICTS = "verdicts";

  /**
   * What was seen of one listener or event, what to do about it, and where it is stuck.
   *
   * @param name the subject's, or that of an endpoint, whose subject is its slowest listener
   */
  public record Case(
      String name, Node subject, String text, @Nullable Advice advice, List<String> stack) {
    Case(Node subject, String text, @Nullable Advice advice, List<String> stack) {
      this(subject.name(), subject, text, advice, stack);
    }

    Case(Node subject, String text, @Nullable Advice advice) {
      this(subject, text, advice, List.of());
    }
  }

  /**
   * A remedy, or the reason why there is none; with a rule, its evidence.
   *
   * @param alternative the rule that also survives a kill
   */
  public record Advice(String text, @Nullable String rule, @Nullable String alternative) {
    Advice(String text) {
      this(text, null, null);
    }
  }
}
