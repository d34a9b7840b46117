package dev.eventweaver.agent.output.report.graph;

import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** Counts the publications or deliveries of a node or an edge. */
public final class Tally {
  /** How a delivery reached its listener. */
  public enum Way {
    SYNC,
    ASYNC,
    QUEUED,
    DEFER,
    OUTBOX,
    DURABLE,
    TRANSACTIONAL;

    static Way of(Step step) {
      return switch (step.mode()) {
        case DEFER -> DEFER;
        case OUTBOX -> OUTBOX;
        case DURABLE -> DURABLE;
        case QUEUED -> QUEUED;
        case ASYNC -> step.phase() == null ? ASYNC : TRANSACTIONAL;
        case SYNC -> step.phase() == null ? SYNC : TRANSACTIONAL;
      };
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Map<Way, Long> ways = new EnumMap<>(Way.class);
  private long count;
  private long failed;
  private long skipped;
  private long running;
  private long stored;
  private boolean estimate;

  void add(Step step) {
    long weight = weigh(step);
    if (step.outcome() == Outcome.SKIPPED) {
      skipped += weight;
      return;
    }
    count += weight;
    failed += step.outcome() == Outcome.FAILED ? weight : 0;
    running += step.outcome() == Outcome.RUNNING ? weight : 0;
    if (step.listener() != null) {
      ways.merge(Way.of(step), weight, Long::sum);
    }
  }

  void addStored(Step publication) {
    stored += weigh(publication);
  }

  /** Adds publications, which have no way and are never skipped. */
  void addPublications(Tally other) {
    count += other.count;
    failed += other.failed;
    running += other.running;
    estimate |= other.estimate;
  }

  private long weigh(Step step) {
    estimate |= step.weight() > 1;
    return step.weight();
  }

  /** How many began, which includes the failed and the running, and not the skipped. */
  public long count() {
    return count;
  }

  public long failed() {
    return failed;
  }

  public long skipped() {
    return skipped;
  }

  public long running() {
    return running;
  }

  /** How many went into the outbox, whether or not this trace has their delivery. */
  public long stored() {
    return stored;
  }

  /** Whether any of its steps stood for others that were thinned out. */
  public boolean isEstimate() {
    return estimate;
  }

  /** The ways that deliveries took, and how many took each. */
  public Map<Way, Long> ways() {
    return Collections.unmodifiableMap(ways);
  }
}
