package dev.eventweaver.agent.check.evidence;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LongSummaryStatistics;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How long a listener's publishers waited for it, in all and by endpoint. Its owner guards it. */
final class Waits {
  /** The median is that of the latest so many deliveries. */
  private static final int TIMED = 255;

  private static final int MAX_ENDPOINTS = 32;

  private final Map<String, LongSummaryStatistics> byEndpoint = new HashMap<>();
  private long[] latest = {};
  private long count;
  private long total;

  void add(long duration, @Nullable String endpoint) {
    latest = count == 0 ? new long[TIMED] : latest;
    latest[(int) (count++ % TIMED)] = duration;
    total += duration;
    if (endpoint != null
        && (byEndpoint.size() < MAX_ENDPOINTS || byEndpoint.containsKey(endpoint))) {
      byEndpoint.computeIfAbsent(endpoint, unused -> new LongSummaryStatistics()).accept(duration);
    }
  }

  long count() {
    return count;
  }

  /**
   * Of two middle ones the median is the lower, as the first delivery is often slowed by loading
   * classes.
   */
  CheckFinding.Waited summary() {
    long[] sorted = Arrays.copyOf(latest, (int) Math.min(count, TIMED));
    Arrays.sort(sorted);
    Map<String, Long> means = new LinkedHashMap<>();
    byEndpoint.entrySet().stream()
        .sorted(Comparator.comparingLong(each -> -each.getValue().getSum()))
        .forEach(each -> means.put(each.getKey(), (long) each.getValue().getAverage()));
    return count == 0
        ? new CheckFinding.Waited(0, 0, 0, means)
        : new CheckFinding.Waited(total, total / count, sorted[(sorted.length - 1) / 2], means);
  }
}
