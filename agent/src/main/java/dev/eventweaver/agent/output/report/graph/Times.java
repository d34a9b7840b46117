package dev.eventweaver.agent.output.report.graph;

import org.HdrHistogram.Histogram;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** Durations in nanoseconds. Percentiles are within 1%; the total and the maximum are exact. */
public final class Times {
  /** Packed, and made when first needed, because there may be thousands. */
  private @Nullable Histogram histogram;

  /** A double cannot overflow, and is exact for the first hundred days. */
  private double total;

  private long max;

  void add(long nanos, long weight) {
    if (histogram == null) {
      histogram = new PackedHistogram(1L << 57, 2);
    }
    histogram.recordValueWithCount(nanos, weight);
    total += (double) nanos * (double) weight;
    max = Math.max(max, nanos);
  }

  public long count() {
    return histogram == null ? 0 : histogram.getTotalCount();
  }

  public boolean isEmpty() {
    return histogram == null;
  }

  public long percentile(double percent) {
    return histogram == null ? 0 : Math.min(max, histogram.getValueAtPercentile(percent));
  }

  public long total() {
    return (long) total;
  }

  public long max() {
    return max;
  }
}
