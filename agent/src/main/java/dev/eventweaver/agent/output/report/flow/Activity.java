package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.read.Entry.Gap;
import dev.eventweaver.agent.output.report.read.Entry.Outcome;
import dev.eventweaver.agent.output.report.read.Entry.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** When things happened: steps counted in slices of time, and the gaps. */
public final class Activity {
  private static final int MAX_SLICES = 200;
  private static final int MAX_GAPS = 1_000;

  /** The steps that began in one slice of time. */
  public record Slice(long start, long steps, long failed) {}

  /** Steps and failures by slice. Slices double in length whenever they span too many. */
  private NavigableMap<Long, long[]> slices = new TreeMap<>();

  private int shift = 10;
  private long start = Long.MAX_VALUE;
  private long end = Long.MIN_VALUE;
  private final List<Gap> gaps = new ArrayList<>();
  private double dropped;
  private double thinned;

  void add(Step step) {
    if (step.timed()) {
      cover(step.start(), step.duration());
      long[] counts = slices.computeIfAbsent(step.start() >> shift, unused -> new long[2]);
      counts[0] += step.weight();
      counts[1] += step.outcome() == Outcome.FAILED ? step.weight() : 0;
    }
  }

  void add(Gap gap) {
    cover(gap.start(), gap.duration());
    dropped += (double) gap.dropped();
    thinned += (double) gap.thinned();
    if (gaps.size() < MAX_GAPS && !gap.isMadeUpFor()) {
      gaps.add(gap);
    }
  }

  private void cover(long from, long duration) {
    start = Math.min(start, from);
    end = Math.max(end, from + duration);
    while ((end - start) >> shift >= MAX_SLICES) {
      NavigableMap<Long, long[]> wider = new TreeMap<>();
      slices.forEach(
          (index, counts) ->
              wider.merge(index >> 1, counts, (a, b) -> new long[] {a[0] + b[0], a[1] + b[1]}));
      slices = wider;
      shift++;
    }
  }

  public long start() {
    return start > end ? 0 : start;
  }

  public long duration() {
    return start > end ? 0 : end - start;
  }

  public long sliceLength() {
    return 1L << shift;
  }

  /** Those in which something began, in order. */
  public List<Slice> slices() {
    return slices.entrySet().stream()
        .map(slice -> new Slice(slice.getKey() << shift, slice.getValue()[0], slice.getValue()[1]))
        .toList();
  }

  /** The first thousand in which something was lost. */
  public List<Gap> gaps() {
    return Collections.unmodifiableList(gaps);
  }

  /** The records dropped in all gaps. */
  public long dropped() {
    return (long) dropped;
  }

  /** Those of them that the weights of other records make up for. */
  public long thinned() {
    return (long) thinned;
  }
}
