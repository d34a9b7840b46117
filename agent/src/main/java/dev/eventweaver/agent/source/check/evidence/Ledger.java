package dev.eventweaver.agent.source.check.evidence;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The tallies of one check. Instances of a listener class share theirs, as they share a rule. */
public final class Ledger {
  private final Map<String, Tally> tallies = new ConcurrentHashMap<>();

  /** What earlier checks saw. A hazard does not go away because its branch is not taken again. */
  private final Map<String, List<Sighting>> earlier = new LinkedHashMap<>();

  public Ledger(@Nullable Ledger previous) {
    if (previous != null) {
      earlier.putAll(previous.earlier);
      previous.tallies.forEach(
          (key, tally) -> earlier.put(key, previous.everSeen(tally.listener())));
    }
  }

  private static String key(ListenerInfo listener) {
    return listener.signature().isEmpty()
        ? listener.name()
        : listener.name() + listener.signature();
  }

  public Tally of(ListenerInfo listener) {
    String key = key(listener);
    Tally known = tallies.get(key);
    return known != null ? known : tallies.computeIfAbsent(key, unused -> new Tally(listener));
  }

  /** The hazards that this check or an earlier one saw. */
  public List<Sighting> everSeen(ListenerInfo listener) {
    Map<String, Sighting> byDetail = new LinkedHashMap<>();
    Tally tally = tallies.get(key(listener));
    List<Sighting> all = new ArrayList<>(earlier.getOrDefault(key(listener), List.of()));
    all.addAll(tally == null ? List.of() : tally.sightings());
    all.forEach(sighting -> byDetail.put(sighting.hazard().detail(), sighting));
    return List.copyOf(byDetail.values());
  }

  /**
   * The verdicts on these listeners and on those that have gone, the costliest first.
   *
   * @param carried the values of {@code carry=}
   * @param blindSpots what the check could not see, for any listener
   * @param mover what takes a listener out of its publisher, if anything does
   */
  public List<Finding> judge(
      List<ListenerInfo> present,
      List<String> carried,
      List<String> blindSpots,
      Function<ListenerInfo, @Nullable String> mover) {
    present.forEach(this::of);
    List<Finding> findings = new ArrayList<>();
    tallies.forEach(
        (key, tally) -> {
          List<String> doubts = new ArrayList<>(blindSpots);
          List<String> again =
              tally.sightings().stream().map(each -> each.hazard().detail()).toList();
          for (Sighting old : Finding.uncarried(earlier.getOrDefault(key, List.of()), carried)) {
            if (!again.contains(old.hazard().detail())) {
              doubts.add("an earlier check saw that it " + old.describe());
            }
          }
          findings.add(tally.judge(carried, doubts, mover.apply(tally.listener())));
        });
    findings.sort(
        Comparator.comparingLong((Finding each) -> -each.saved())
            .thenComparing(each -> key(each.listener())));
    return findings;
  }
}
