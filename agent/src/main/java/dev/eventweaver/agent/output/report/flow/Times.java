package dev.eventweaver.agent.output.report.flow;

import org.HdrHistogram.Histogram;
import org.HdrHistogram.PackedHistogram;

/** Durations in nanoseconds. Percentiles are within 1%; the total and the maximum are exact. */
public final class Times {
  /** Packed, because there may be thousands. */
  private final Histogram histogram = new PackedHistogram(1L << 57, 2);

  /** A double cannot overflow, and is exact for the first hundred days. */
  private double total;

  private long max;

  void add(long nanos) {
    histogram.recordValue(nanos);
    total += (double) nanos;
    max = Math.max(max, nanos);
  }

  public boolean isEmpty() {
    return histogram.getTotalCount() == 0;
  }

  public long percentile(double percent) {
    return Math.min(max, histogram.getValueAtPercentile(percent));
  }

  public long total() {
    return (long) total;
  }

  public long max() {
    return max;
  }
}
