package dev.eventweaver.agent.check.evidence;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The evidence of one check. Instances of a listener class share theirs, as they share a rule. */
public final class CheckEvidence {
  private final Map<String, ListenerEvidence> byListener = new ConcurrentHashMap<>();

  /** What earlier checks saw. A hazard does not go away because its branch is not taken again. */
  private final Map<String, List<ObservedHazard>> earlier = new LinkedHashMap<>();

  public CheckEvidence(@Nullable CheckEvidence previous) {
    if (previous != null) {
      earlier.putAll(previous.earlier);
      previous.byListener.forEach(
          (key, evidence) -> earlier.put(key, previous.everSeen(evidence.listener())));
    }
  }

  private static String key(ListenerInfo listener) {
    return listener.signature().isEmpty()
        ? listener.name()
        : listener.name() + listener.signature();
  }

  public ListenerEvidence of(ListenerInfo listener) {
    String key = key(listener);
    ListenerEvidence known = byListener.get(key);
    return known != null
        ? known
        : byListener.computeIfAbsent(key, unused -> new ListenerEvidence(listener));
  }

  /** The hazards that this check or an earlier one saw. */
  public List<ObservedHazard> everSeen(ListenerInfo listener) {
    Map<String, ObservedHazard> byDetail = new LinkedHashMap<>();
    ListenerEvidence evidence = byListener.get(key(listener));
    List<ObservedHazard> all = new ArrayList<>(earlier.getOrDefault(key(listener), List.of()));
    all.addAll(evidence == null ? List.of() : evidence.observedHazards());
    all.forEach(observed -> byDetail.put(observed.hazard().detail(), observed));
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
    byListener.forEach(
        (key, evidence) -> {
          List<String> doubts = new ArrayList<>(blindSpots);
          String moved = mover.apply(evidence.listener());
          List<String> again =
              evidence.observedHazards().stream().map(each -> each.hazard().detail()).toList();
          for (ObservedHazard old :
              CheckFinding.uncarried(earlier.getOrDefault(key, List.of()), carried)) {
            if (!again.contains(old.hazard().detail())
                && !(old.hazard().inMemoryOnly() && RuleAdvice.stores(moved))) {
              doubts.add("an earlier check saw that it " + old.describe());
            }
          }
          findings.add(evidence.judge(carried, doubts, moved));
        });
    findings.sort(
        Comparator.comparingLong((CheckFinding each) -> -each.saved())
            .thenComparing(each -> key(each.listener())));
    return findings;
  }
}
