package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A call site, an event type or a listener, with all that the trace says of it. */
public final class Node {
  /** What a node stands for. */
  public enum Kind {
    SITE,
    EVENT,
    LISTENER;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final int id;
  private final Kind kind;
  private final String name;
  private final Tally tally = new Tally();
  private final Times times = new Times();
  private final Remarks errors = new Remarks();
  private final Remarks skips = new Remarks();
  private double own;
  private double ownInline;
  private double inline;
  private double blocked;

  /** Those that leave it. */
  final List<Edge> edges = new ArrayList<>();

  Finding.@Nullable Advice advice;
  Entry.@Nullable Listener declaration;
  @Nullable String phase;
  @Nullable String note;
  boolean inCycle;

  /** Whether the agent saw it cause its own events round after round. */
  boolean runaway;

  /** The failures of a listener that reached its publisher. */
  long returnedFailures;

  Node(int id, Kind kind, String name) {
    this.id = id;
    this.kind = kind;
    this.name = name;
  }

  /** Counts a step, of whose duration {@code nested} went into publishing further events. */
  void add(Step step, double nested) {
    tally.add(step);
    phase = step.phase() == null ? phase : step.phase();
    note = step.note() == null || step.note().isBlank() ? note : step.note();
    if (step.outcome() == Outcome.SKIPPED) {
      skips.add(step.detail());
      return;
    }
    if (step.outcome() == Outcome.FAILED) {
      errors.add(step.detail());
    }
    if (step.timed()) {
      times.add(step.duration());
      double duration = (double) step.duration();
      double itself = Math.max(0, duration - nested);
      own += itself;
      blocked += (double) step.waited();
      if (step.mode() == Mode.SYNC) {
        inline += duration;
        ownInline += itself;
      }
    }
  }

  /** Its place among the graph's nodes. */
  public int id() {
    return id;
  }

  public Kind kind() {
    return kind;
  }

  public String name() {
    return name;
  }

  public Tally tally() {
    return tally;
  }

  public Times times() {
    return times;
  }

  public Remarks errors() {
    return errors;
  }

  public Remarks skips() {
    return skips;
  }

  public Entry.@Nullable Listener declaration() {
    return declaration;
  }

  /** How to move a listener that publishers wait for, or why not. */
  public Finding.@Nullable Advice advice() {
    return advice;
  }

  /** The transaction phase of a transactional listener. */
  public @Nullable String phase() {
    return phase;
  }

  /** A listener's time without the events that it published. */
  public long own() {
    return (long) own;
  }

  /**
   * How long publishers waited for it. In a cycle only its own time counts, because each round
   * holds all the later ones.
   */
  public long waited() {
    return (long) ((inCycle ? ownInline : inline) + blocked);
  }

  /** The share of {@link #waited} that was spent at its full queue. */
  long blocked() {
    return (long) blocked;
  }
}
