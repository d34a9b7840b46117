package dev.eventweaver.agent.check.evidence;

import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The tables that a listener writes, and how soon other code reads them. Its owner guards it. */
final class WrittenTables {
  private static final int MAX_TABLES = 64;

  private final Map<String, Reads> tables = new LinkedHashMap<>();

  private static final class Reads {
    long shortest = Long.MAX_VALUE;
    @Nullable String place;

    /** The deliveries that might not have run by then, had they been moved. */
    long tooSoon;
  }

  /** False if there is no room for it. */
  boolean add(String table) {
    if (tables.size() < MAX_TABLES) {
      tables.computeIfAbsent(table, unused -> new Reads());
    }
    return tables.containsKey(table);
  }

  boolean isShortest(String table, long gap) {
    Reads reads = tables.get(table);
    return reads != null && gap < reads.shortest;
  }

  /** The place comes with the shortest gap so far. */
  void read(String table, long gap, @Nullable String place, boolean tooSoon) {
    Reads reads = tables.get(table);
    if (reads != null) {
      reads.tooSoon += tooSoon ? 1 : 0;
      if (place != null && gap < reads.shortest) {
        reads.shortest = gap;
        reads.place = place;
      }
    }
  }

  List<ObservedHazard> hazards() {
    List<ObservedHazard> hazards = new ArrayList<>();
    tables.forEach(
        (table, reads) -> {
          if (reads.tooSoon > 0 && reads.place != null) {
            hazards.add(
                new ObservedHazard(
                    Hazard.Kind.READ_BACK.because(
                        "writes the table " + table + ", which other code reads"),
                    reads.place,
                    reads.tooSoon,
                    table,
                    reads.shortest));
          }
        });
    return hazards;
  }

  List<String> caveats() {
    List<String> caveats = new ArrayList<>();
    tables.forEach(
        (table, reads) -> {
          if (reads.tooSoon == 0) {
            caveats.add(
                "it writes the table "
                    + table
                    + (reads.place == null
                        ? ", which no other code read during the check"
                        : ", which other code read no sooner than "
                            + Text.duration(reads.shortest)
                            + " later, at "
                            + reads.place)
                    + "; once it is moved, a quick reader may miss that write");
          }
        });
    return caveats;
  }
}
