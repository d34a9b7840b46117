package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.observe.Observation;
import dev.eventweaver.agent.check.observe.Places;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Sees other code read a table that a listener has written, and how soon. It knows tables, not
 * rows.
 */
final class ReadBacks {
  /** Beyond its own time, a moved delivery may wait this long for a worker and a connection. */
  private static final long SOON = TimeUnit.SECONDS.toNanos(1);

  private static final int MAX_TABLES = 1024;

  private final Map<String, Map<ListenerEvidence, Write>> byTable = new ConcurrentHashMap<>();

  /** A listener's latest. */
  private record Write(long ended, long duration, AtomicBoolean counted) {}

  /** As the delivery ends. */
  void wrote(Observation delivery, Set<String> tables) {
    for (String table : tables) {
      if (byTable.size() >= MAX_TABLES && !byTable.containsKey(table)) {
        delivery.evidence().doubt("the listeners write more tables than a check can follow");
        return;
      }
      long now = System.nanoTime();
      delivery.evidence().wrote(table);
      byTable
          .computeIfAbsent(table, unused -> new ConcurrentHashMap<>())
          .put(delivery.evidence(), new Write(now, now - delivery.began(), new AtomicBoolean()));
    }
  }

  /**
   * As a rule takes a delivery from its publisher, whose next read may come before it has even
   * begun.
   */
  void willWrite(ListenerEvidence listener) {
    long now = System.nanoTime();
    byTable
        .values()
        .forEach(
            writers ->
                writers.computeIfPresent(
                    listener,
                    (unused, last) -> new Write(now, last.duration, new AtomicBoolean())));
  }

  void read(@Nullable Observation reader, Set<String> tables) {
    if (byTable.isEmpty()) {
      return;
    }
    for (String table : tables) {
      byTable
          .getOrDefault(table, Map.of())
          .forEach(
              (writer, write) -> {
                // The deliveries of a settled listener are not followed, so its own reads look like
                // anybody's.
                if (!writer.isSettled()
                    && (reader == null
                        || reader.chain().stream().noneMatch(each -> each.evidence() == writer))) {
                  readBack(table, writer, write);
                }
              });
    }
  }

  private static void readBack(String table, ListenerEvidence writer, Write write) {
    long gap = Math.max(0, System.nanoTime() - write.ended);
    boolean soon = gap < SOON + write.duration && !write.counted.getAndSet(true);
    if (writer.isShortestGap(table, gap)) {
      String place = Places.reader();
      if (place != null) {
        writer.readBack(table, gap, place, soon);
      }
    } else if (soon) {
      writer.readBack(table, gap, null, true);
    }
  }
}
