package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.read.Entry.Mode;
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
    TRANSACTIONAL;

    static Way of(Step step) {
      if (step.phase() != null) {
        return TRANSACTIONAL;
      }
      return step.mode() == Mode.SYNC ? SYNC : step.mode() == Mode.QUEUED ? QUEUED : ASYNC;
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

  void add(Step step) {
    if (step.outcome() == Outcome.SKIPPED) {
      skipped++;
      return;
    }
    count++;
    if (step.outcome() == Outcome.FAILED) {
      failed++;
    }
    if (step.listener() != null) {
      ways.merge(Way.of(step), 1L, Long::sum);
    }
  }

  /** Adds publications, which have no way and are never skipped. */
  void addPublications(Tally other) {
    count += other.count;
    failed += other.failed;
  }

  /** How many took place, which includes the failed and not the skipped. */
  public long count() {
    return count;
  }

  public long failed() {
    return failed;
  }

  public long skipped() {
    return skipped;
  }

  /** The ways that deliveries took, and how many took each. */
  public Map<Way, Long> ways() {
    return Collections.unmodifiableMap(ways);
  }
}
