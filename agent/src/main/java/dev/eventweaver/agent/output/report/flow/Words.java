package dev.eventweaver.agent.output.report.flow;

import java.util.Locale;

/** Numbers in sentences. */
public final class Words {
  private Words() {}

  public static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  /** A count with its noun, and with separators, as counts here run into millions. */
  public static String count(long count, String one, String many) {
    return number(count) + " " + (count == 1 ? one : many);
  }

  static String times(long count) {
    return count == 1 ? "once" : number(count) + " times";
  }
}
