package dev.eventweaver.agent.output.report.graph;

import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Mode;
import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A call site, an event type or a listener, with all that the trace says of it. */
public final class Node {
  private static final int MAX_HIDDEN = 64;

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
  private final String plainName;
  private final List<Node> namesakes;
  private final Tally tally = new Tally();
  private final Times times = new Times();
  private final DeliveryModes turns = new DeliveryModes();
  private final ReasonCounts errors = new ReasonCounts();
  private final ReasonCounts skips = new ReasonCounts();
  private final List<Step> running = new ArrayList<>();
  private final Map<String, Double> hidden = new LinkedHashMap<>();
  private @Nullable String note;
  private double own;
  private double ownInline;
  private double inline;

  final String signature;
  final List<Edge> edges = new ArrayList<>();
  final Set<Mode> movedBy = EnumSet.noneOf(Mode.class);
  Entry.@Nullable Listener declaration;
  Entry.@Nullable Check check;
  @Nullable Phase phase;
  boolean inCycle;
  boolean runaway;
  long returnedFailures;

  Node(int id, Kind kind, String plainName, String signature, List<Node> namesakes) {
    this.id = id;
    this.kind = kind;
    this.plainName = plainName;
    this.signature = signature;
    this.namesakes = namesakes;
  }

  /** Counts a step, of whose duration {@code nested} went into publishing further events. */
  void add(Step step, double nested) {
    tally.add(step);
    phase = step.phase() == null ? phase : step.phase();
    String remark = step.publishing().note();
    note = remark == null || remark.isBlank() ? note : remark;
    if (step.mode().isByRule()) {
      movedBy.add(step.mode());
    }
    if (step.outcome() == Outcome.SKIPPED) {
      skips.add(step.detail(), step.weight());
      return;
    }
    if (step.outcome() == Outcome.FAILED) {
      errors.add(step.detail(), step.weight());
    }
    if (step.running() != null) {
      running.add(step);
    } else if (step.timed()) {
      times.add(step.duration(), step.weight());
      own += Math.max(0, (double) step.duration() - nested) * (double) step.weight();
    }
    if (kind == Kind.LISTENER) {
      turns.add(step);
      if (step.mode() == Mode.SYNC) {
        inline += (double) step.onThread() * (double) step.weight();
        ownInline += Math.max(0, (double) step.onThread() - nested) * (double) step.weight();
      }
    }
  }

  /** Counts a publisher's time in a listener of this event that has no records. */
  void addHidden(Entry.Reached listener, long weight) {
    double nanos = (double) listener.duration() * (double) weight;
    boolean fits = hidden.size() < MAX_HIDDEN || hidden.containsKey(listener.listener());
    hidden.merge(fits ? listener.listener() : "others", nanos, Double::sum);
    inline += nanos;
  }

  /** Its place among the graph's nodes. */
  public int id() {
    return id;
  }

  public Kind kind() {
    return kind;
  }

  /** With the parameter types, where only those tell it from another listener. */
  public String name() {
    return namesakes.size() > 1 ? plainName + signature : plainName;
  }

  /** The name by which a rule knows it, and all its {@link #namesakes}. */
  public String plainName() {
    return plainName;
  }

  /** The parameter types of a listener's method, or nothing. */
  public String signature() {
    return signature;
  }

  /** The overloads of a listener's method, with itself. */
  public List<Node> namesakes() {
    return Collections.unmodifiableList(namesakes);
  }

  /** Those that leave it. */
  public List<Edge> edges() {
    return Collections.unmodifiableList(edges);
  }

  public Tally tally() {
    return tally;
  }

  /** Of the steps that ended. */
  public Times times() {
    return times;
  }

  public DeliveryModes turns() {
    return turns;
  }

  public ReasonCounts errors() {
    return errors;
  }

  public ReasonCounts skips() {
    return skips;
  }

  /** The steps of which the trace has no end. */
  public List<Step> running() {
    return Collections.unmodifiableList(running);
  }

  /** The hidden listeners that an event reached, with its publishers' time in each. */
  public Map<String, Double> hidden() {
    return Collections.unmodifiableMap(hidden);
  }

  public Entry.@Nullable Listener declaration() {
    return declaration;
  }

  /** The last word of a check on a listener. */
  public Entry.@Nullable Check check() {
    return check;
  }

  /** The modes of the rules that moved its deliveries, even if none of those has run. */
  public Set<Mode> movedBy() {
    return Collections.unmodifiableSet(movedBy);
  }

  /** Why no rule may move a listener, if the trace says. */
  public @Nullable String pinned() {
    if (check != null && (check.pinned() != null || !check.remedy().rules().isEmpty())) {
      return check.pinned();
    }
    if (phase == Phase.BEFORE_COMMIT) {
      return Reasons.BEFORE_COMMIT;
    }
    // That keeps async= from a listener of a later phase, and not defer=.
    return declaration == null
            || (phase != null && Reasons.TRANSACTIONAL.equals(declaration.pinned()))
        ? null
        : declaration.pinned();
  }

  /** The transaction phase of a transactional listener. */
  public @Nullable Phase phase() {
    return phase;
  }

  /** The agent's last remark on a publication. */
  public @Nullable String note() {
    return note;
  }

  public boolean isInCycle() {
    return inCycle;
  }

  /** Whether the agent saw it cause its own events round after round. */
  public boolean isRunaway() {
    return runaway;
  }

  /** The failures of a listener that reached its publisher. */
  public long returnedFailures() {
    return returnedFailures;
  }

  /** A listener's time without the events that it published. */
  public long own() {
    return (long) own;
  }

  /**
   * How long publishers waited for a listener, or for an event's hidden listeners. In a cycle only
   * a listener's own time counts, because each round holds all the later ones.
   */
  public long waited() {
    double onTheirThreads = inCycle && kind == Kind.LISTENER ? ownInline : inline;
    return (long) (onTheirThreads + (double) turns.blocked());
  }
}
