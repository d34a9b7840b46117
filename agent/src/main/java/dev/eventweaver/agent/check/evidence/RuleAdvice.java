package dev.eventweaver.agent.check.evidence;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rules that would mend one listener's faults, or else help its publishers.
 *
 * @param alternative the same with {@code outbox=} for {@code defer=}, if its events are storable
 * @param withheld why a listener that is slow, and could move, gets no rule
 */
public record RuleAdvice(List<String> rules, List<String> alternative, @Nullable String withheld) {
  /** Below this, a move is not worth its risks. */
  private static final long SLOW_NANOS = 5_000_000;

  private static final RuleAdvice NONE = new RuleAdvice(List.of(), List.of(), null);

  /** One name moves all overloads, so each of those must allow it. */
  static RuleAdvice of(CheckFinding finding, List<CheckFinding> all) {
    ListenerInfo listener = finding.listener();
    List<String> mending = mending(finding.faults(), finding, all);
    if (!mending.isEmpty()) {
      return new RuleAdvice(mending, List.of(), null);
    }
    if (finding.waited().median() < SLOW_NANOS || !mayMove(finding) || finding.moved() != null) {
      return NONE;
    }
    if (listener.undeferrable() != null) {
      return withheld("it cannot be deferred: " + listener.undeferrable());
    }
    List<CheckFinding> namesakes = namesakes(listener, all);
    for (CheckFinding other : namesakes) {
      if (!mayMove(other) && other.listener().undeferrable() == null) {
        return withheld(
            "a rule would also move its overload "
                + listener.name()
                + other.listener().signature()
                + ", which is "
                + other.verdict()
                + "; check that too, or give this one an id of its own");
      }
    }
    List<Hazard> hazards =
        namesakes.stream()
            .flatMap(each -> each.hazards().stream())
            .map(ObservedHazard::hazard)
            .toList();
    boolean storable = namesakes.stream().allMatch(each -> Objects.equals(each.storable(), true));
    List<String> stored = storable ? rules(hazards, "outbox=" + listener.name()) : List.of();
    if (hazards.stream().noneMatch(Hazard::inMemoryOnly)) {
      return new RuleAdvice(rules(hazards, "defer=" + listener.name()), stored, null);
    }
    return storable
        ? new RuleAdvice(stored, List.of(), null)
        : withheld("it needs outbox=, which cannot store its events");
  }

  /** The rules that do away with some of a listener's faults. All of those agree on one mode. */
  static List<String> mending(
      List<ObservedFault> faults, CheckFinding finding, List<CheckFinding> all) {
    ListenerInfo listener = finding.listener();
    List<Fault> mended =
        faults.stream()
            .map(ObservedFault::fault)
            .filter(fault -> isMended(fault, finding))
            .toList();
    if (faults.isEmpty()
        || listener.undeferrable() != null
        || namesakes(listener, all).stream()
            .anyMatch(
                other -> other.faults().isEmpty() && other.moved() == null && !mayMove(other))) {
      return List.of();
    }
    String moved = String.valueOf(finding.moved());
    if (mended.isEmpty()) {
      // Where a rule has caused the fault, the listener can go back.
      return moved.contains("=") && !listener.async() && listener.pinned() == null
          ? List.of("sync=" + listener.name())
          : List.of();
    }
    Route mode =
        finding.faults().stream()
            .map(ObservedFault::fault)
            .filter(fault -> isMended(fault, finding))
            .map(fault -> requireNonNull(fault.mend()))
            .max(Comparator.naturalOrder())
            .orElseThrow();
    Stream<@Nullable String> carried =
        Stream.concat(
            mended.stream().map(Fault::carry),
            finding.hazards().stream().map(each -> each.hazard().carry()));
    List<String> rules =
        new ArrayList<>(
            carried.filter(Objects::nonNull).distinct().map(field -> "carry=" + field).toList());
    if (!moved.startsWith(mode.word() + "=") && !(mode == Route.DEFER && stores(moved))) {
      rules.add(mode.word() + "=" + listener.name());
    }
    return rules;
  }

  private static boolean isMended(Fault fault, CheckFinding finding) {
    return fault.mend() != null
        && (!fault.mend().stores() || Objects.equals(finding.storable(), true));
  }

  /** Whether what moves a listener is a rule of the outbox. */
  static boolean stores(@Nullable String moved) {
    return moved != null && (moved.startsWith("outbox=") || moved.startsWith("durable="));
  }

  private static List<CheckFinding> namesakes(ListenerInfo listener, List<CheckFinding> all) {
    return all.stream().filter(other -> other.listener().name().equals(listener.name())).toList();
  }

  private static RuleAdvice withheld(String why) {
    return new RuleAdvice(List.of(), List.of(), why);
  }

  /**
   * Whether it is safe, or would be with its thread locals carried and its entities loaded again.
   */
  private static boolean mayMove(CheckFinding finding) {
    return finding.deliveries() > 0
        && finding.unknown().isEmpty()
        && finding.hazards().stream()
            .allMatch(each -> each.hazard().carry() != null || each.hazard().inMemoryOnly());
  }

  private static List<String> rules(List<Hazard> hazards, String move) {
    return Stream.concat(
            hazards.stream()
                .map(Hazard::carry)
                .filter(Objects::nonNull)
                .distinct()
                .map(field -> "carry=" + field),
            Stream.of(move))
        .toList();
  }
}
