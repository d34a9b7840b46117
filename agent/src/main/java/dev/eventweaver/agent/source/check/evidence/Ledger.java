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

/** The dossiers of one check. Instances of a listener class share theirs, as they share a rule. */
public final class Ledger {
  private final Map<String, Dossier> dossiers = new ConcurrentHashMap<>();

  /** What earlier checks saw. A hazard does not go away because its branch is not taken again. */
  private final Map<String, List<Sighting>> earlier = new LinkedHashMap<>();

  public Ledger(@Nullable Ledger previous) {
    if (previous != null) {
      earlier.putAll(previous.earlier);
      previous.dossiers.forEach(
          (key, dossier) -> earlier.put(key, previous.everSeen(dossier.listener())));
    }
  }

  private static String key(ListenerInfo listener) {
    return listener.signature().isEmpty()
        ? listener.name()
        : listener.name() + listener.signature();
  }

  public Dossier of(ListenerInfo listener) {
    String key = key(listener);
    Dossier known = dossiers.get(key);
    return known != null ? known : dossiers.computeIfAbsent(key, unused -> new Dossier(listener));
  }

  /** The hazards that this check or an earlier one saw. */
  public List<Sighting> everSeen(ListenerInfo listener) {
    Map<String, Sighting> byDetail = new LinkedHashMap<>();
    Dossier dossier = dossiers.get(key(listener));
    List<Sighting> all = new ArrayList<>(earlier.getOrDefault(key(listener), List.of()));
    all.addAll(dossier == null ? List.of() : dossier.sightings());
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
  public List<CheckFinding> judge(
      List<ListenerInfo> present,
      List<String> carried,
      List<String> blindSpots,
      Function<ListenerInfo, @Nullable String> mover) {
    present.forEach(this::of);
    List<CheckFinding> findings = new ArrayList<>();
    dossiers.forEach(
        (key, dossier) -> {
          List<String> doubts = new ArrayList<>(blindSpots);
          List<String> again =
              dossier.sightings().stream().map(each -> each.hazard().detail()).toList();
          for (Sighting old :
              CheckFinding.uncarried(earlier.getOrDefault(key, List.of()), carried)) {
            if (!again.contains(old.hazard().detail())) {
              doubts.add("an earlier check saw that it " + old.describe());
            }
          }
          findings.add(dossier.judge(carried, doubts, mover.apply(dossier.listener())));
        });
    findings.sort(
        Comparator.comparingLong((CheckFinding each) -> -each.saved())
            .thenComparing(each -> key(each.listener())));
    return findings;
  }
}
