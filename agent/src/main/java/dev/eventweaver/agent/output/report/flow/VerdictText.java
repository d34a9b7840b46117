package dev.eventweaver.agent.output.report.flow;

import static java.util.stream.Collectors.joining;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.flow.Finding.Case;
import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry;
import dev.eventweaver.agent.output.report.read.Entry.Check;
import dev.eventweaver.agent.output.report.read.Entry.Hazard;
import dev.eventweaver.agent.output.report.read.Entry.Verdict;
import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts the verdicts of a check into words. */
public final class VerdictText {
  private VerdictText() {}

  /** The unsafe first. A listener that never ran has its own finding. */
  static List<Case> cases(Graph graph, Map<Node, Advice> moves) {
    List<Case> cases = new ArrayList<>();
    for (Verdict verdict : Verdict.values()) {
      for (Node listener : graph.nodes(Node.Kind.LISTENER)) {
        Check check = listener.check();
        if (check != null
            && check.verdict() == verdict
            && check.ran() + listener.tally().count() > 0) {
          cases.add(new Case(listener, evidence(check), advice(check, moves.get(listener))));
        }
      }
    }
    return cases;
  }

  /** The verdict with all that it rests on. */
  public static String evidence(Check check) {
    return verdict(check) + storage(check.remedy());
  }

  /**
   * The option with which a listener that has hazards may be moved all the same, if there is one.
   */
  public static @Nullable String mender(Check check) {
    if (check.verdict() != Verdict.UNSAFE || check.pinned() != null || objection(check) != null) {
      return null;
    }
    List<String> rules = check.remedy().rules();
    return check.hazards().stream().allMatch(hazard -> hazard.carry() != null)
        ? "carry="
        : rules.get(rules.size() - 1).replaceFirst("(?s)=.*", "=");
  }

  private static String storage(Entry.Remedy remedy) {
    if (remedy.unstorable() != null) {
      return " The outbox cannot store its events: " + NumberText.withStop(remedy.unstorable());
    }
    return Boolean.TRUE.equals(remedy.storable()) ? " The outbox can store its events." : "";
  }

  private static String verdict(Check check) {
    return switch (check.verdict()) {
      case SAFE -> "Safe: no hazard in " + deliveries(check) + ".";
      case UNSAFE ->
          check.hazards().stream()
              .map(VerdictText::describe)
              .collect(
                  joining(
                      "; ",
                      (mender(check) == null ? "Unsafe" : "Movable with " + mender(check))
                          + " ("
                          + deliveries(check)
                          + " examined): ",
                      "."));
      case UNSEEN -> "Unseen: " + whyUnseen(check) + ".";
    };
  }

  private static String describe(Hazard hazard) {
    return Objects.requireNonNullElse(hazard.detail(), hazard.kind())
        + " ("
        + NumberText.times(hazard.count())
        + (hazard.place() == null ? "" : ", at " + hazard.place())
        + ")";
  }

  /** A listener that may be moved has its rule, or the reason why it has none. */
  private static @Nullable Advice advice(Check check, @Nullable Advice move) {
    if (move != null && move.rule() != null) {
      return move;
    }
    String unadvised = check.remedy().unadvised();
    String whyNot =
        move != null && objection(check) == null
            ? move.text()
            : unadvised == null ? "" : noRule(unadvised);
    String text = (sentences(check.hazards().stream().map(Hazard::remedy)) + " " + whyNot).strip();
    return text.isEmpty() ? null : new Advice(text);
  }

  static String noRule(String reason) {
    return "No rule is advised: " + NumberText.withStop(reason);
  }

  private static String whyUnseen(Check check) {
    if (!check.unknown().isEmpty()) {
      return String.join("; ", check.unknown());
    }
    return check.moved() == null
        ? "the check examined " + deliveries(check)
        : "it was already moved, by " + check.moved();
  }

  /** What a check holds against a move, or null if there is nothing that a rule does not mend. */
  static @Nullable String objection(Check check) {
    if (!check.remedy().rules().isEmpty()) {
      return null;
    }
    String kinds =
        check.hazards().stream()
            .filter(hazard -> hazard.carry() == null)
            .map(Hazard::kind)
            .distinct()
            .collect(joining(", "));
    if (!kinds.isEmpty()) {
      return "It must stay as it is: a check found it unsafe (" + kinds + ").";
    }
    boolean cleared =
        check.verdict() == Verdict.SAFE
            || (check.verdict() == Verdict.UNSAFE && !check.hazards().isEmpty());
    return cleared && check.unknown().isEmpty()
        ? null
        : "A check could not tell whether it may be moved: " + whyUnseen(check) + ".";
  }

  /** The thread locals that a listener and its overloads need on a worker. */
  static List<String> toCarry(Node listener) {
    return checks(listener)
        .flatMap(check -> check.hazards().stream())
        .map(Hazard::carry)
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }

  /** What a rule saves, what it rests on, and what the check could not know. */
  static String support(Node listener, Entry.Remedy remedy) {
    long deliveries = checks(listener).mapToLong(Check::deliveries).sum();
    List<Hazard> hazards = checks(listener).flatMap(check -> check.hazards().stream()).toList();
    String mender =
        hazards.stream().allMatch(hazard -> hazard.carry() != null) ? "carry=" : "this rule";
    return (savings(remedy)
            + "A check saw no hazard"
            + (hazards.isEmpty() ? "" : " but what " + mender + " mends")
            + " in "
            + NumberText.count(deliveries, "delivery", "deliveries")
            + ". "
            + sentences(checks(listener).flatMap(check -> check.caveats().stream())))
        .strip();
  }

  private static String savings(Entry.Remedy remedy) {
    if (!remedy.endpoints().isEmpty()) {
      return remedy.endpoints().stream()
          .map(saving -> Text.duration(saving.savedEach()) + " of " + saving.endpoint())
          .collect(joining(", ", "Each time, it saves ", ". "));
    }
    return remedy.savedEach() == 0
        ? ""
        : "Each time, it saves its publisher " + Text.duration(remedy.savedEach()) + ". ";
  }

  private static Stream<Check> checks(Node listener) {
    return listener.namesakes().stream().map(Node::check).filter(Objects::nonNull);
  }

  private static String deliveries(Check check) {
    return NumberText.count(check.deliveries(), "delivery", "deliveries");
  }

  private static String sentences(Stream<@Nullable String> clauses) {
    return clauses
        .filter(Objects::nonNull)
        .distinct()
        .map(NumberText::sentence)
        .collect(joining(" "));
  }
}
