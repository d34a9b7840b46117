package dev.eventweaver.agent.output.report.flow;

import dev.eventweaver.agent.output.report.graph.Tally;
import java.util.Locale;

/** Numbers in sentences. Those that take a tally say "about" if it is an estimate. */
public final class NumberText {
  private NumberText() {}

  public static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  /** A count with its noun, and with separators, as counts here run into millions. */
  public static String count(long count, String one, String many) {
    return number(count) + " " + (count == 1 ? one : many);
  }

  static String count(long count, String one, String many, Tally source) {
    return about(source.isEstimate()) + count(count, one, many);
  }

  static String times(long count) {
    return count == 1 ? "once" : number(count) + " times";
  }

  static String times(long count, Tally source) {
    return about(source.isEstimate()) + times(count);
  }

  public static String about(boolean estimate) {
    return estimate ? "about " : "";
  }

  /** A clause with a capital and a full stop. One that starts with a name keeps its spelling. */
  static String sentence(String clause) {
    return withStop(
        clause.matches("(?s)[a-z]+ .*")
            ? Character.toUpperCase(clause.charAt(0)) + clause.substring(1)
            : clause);
  }

  static String withStop(String clause) {
    return clause.endsWith(".") ? clause : clause + ".";
  }
}
