package dev.eventweaver.agent.output.report.flow;

import static java.util.stream.Collectors.joining;

import dev.eventweaver.agent.output.report.flow.Finding.Advice;
import dev.eventweaver.agent.output.report.flow.Finding.Case;
import dev.eventweaver.agent.output.report.graph.Graph;
import dev.eventweaver.agent.output.report.graph.Node;
import dev.eventweaver.agent.output.report.read.Entry.Check;
import dev.eventweaver.agent.output.report.read.Entry.Hazard;
import dev.eventweaver.agent.output.report.read.Entry.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts the verdicts of a check into words. */
public final class VerdictText {
  private VerdictText() {}

  /** The unsafe first. A listener that never ran has its own finding. */
  static List<Case> cases(Graph graph) {
    List<Case> cases = new ArrayList<>();
    for (Verdict verdict : Verdict.values()) {
      for (Node listener : graph.nodes(Node.Kind.LISTENER)) {
        Check check = listener.check();
        if (check != null
            && check.verdict() == verdict
            && check.deliveries() + listener.tally().count() > 0) {
          cases.add(new Case(listener, evidence(check), remedies(check)));
        }
      }
    }
    return cases;
  }

  /** The verdict with all that it rests on. */
  public static String evidence(Check check) {
    return switch (check.verdict()) {
      case SAFE -> "Safe: no hazard in " + deliveries(check) + ".";
      case UNSAFE ->
          check.hazards().stream()
              .map(VerdictText::describe)
              .collect(joining("; ", "Unsafe (" + deliveries(check) + " examined): ", "."));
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

  private static @Nullable Advice remedies(Check check) {
    String text = sentences(check.hazards().stream().map(Hazard::remedy));
    return text.isEmpty() ? null : new Advice(text);
  }

  private static String whyUnseen(Check check) {
    if (!check.unknown().isEmpty()) {
      return String.join("; ", check.unknown());
    }
    return check.moved() == null
        ? "the check examined " + deliveries(check)
        : "it was already moved, by " + check.moved();
  }

  /** What a check holds against a move, or null if there is nothing that carry= does not mend. */
  static @Nullable String objection(Check check) {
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

  /** What a rule rests on, and what the check could not know. */
  static String support(Node listener) {
    long deliveries = checks(listener).mapToLong(Check::deliveries).sum();
    return ("A check saw no "
            + (toCarry(listener).isEmpty() ? "hazard" : "hazard but what carry= mends")
            + " in "
            + NumberText.count(deliveries, "delivery", "deliveries")
            + ". "
            + sentences(checks(listener).flatMap(check -> check.caveats().stream())))
        .strip();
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
