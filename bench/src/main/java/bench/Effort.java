package bench;

import java.time.Duration;
import java.util.List;

/**
 * How long and how often to measure.
 *
 * @param rounds of each benchmark that has a JVM to itself, and of the running shops
 * @param warm such a JVM's warm-up
 * @param measure and its measurement, over all its turns
 * @param starts of each process that is timed from outside
 * @param shopWarm how long a running shop's JIT may take before the shop is measured
 * @param slices how often each such JVM and each running shop has its turn in a round
 * @param slice the length of a shop's turn
 */
record Effort(
    boolean smoke,
    int rounds,
    Duration warm,
    Duration measure,
    int starts,
    Duration shopWarm,
    int slices,
    Duration slice) {
  static final String USAGE =
      """
        --rounds N      fresh JVMs for each microbenchmark, flood and running shop (3)
        --warm S        seconds of warm-up in each microbenchmark (4)
        --measure S     seconds of measurement in each, over all its turns (2.5)
        --starts N      runs of each start and attach (three for each round)
        --shop-warm S   most seconds of load for a running shop's JIT to settle (120)
        --slices N      turns of each microbenchmark and running shop in a round (10)
        --slice S       seconds of a shop's turn (1)
        --smoke         only shows that the benchmarks work
      """;

  /** Takes its options out of the arguments. */
  static Effort takeFrom(List<String> arguments) {
    if (arguments.remove("--smoke")) {
      Duration brief = Duration.ofMillis(20);
      return new Effort(true, 1, Duration.ZERO, brief, 1, Duration.ZERO, 2, brief);
    }
    int rounds = count(arguments, "--rounds", 3);
    return new Effort(
        false,
        rounds,
        seconds(arguments, "--warm", 4),
        seconds(arguments, "--measure", 2.5),
        count(arguments, "--starts", 3 * rounds),
        seconds(arguments, "--shop-warm", 120),
        count(arguments, "--slices", 10),
        seconds(arguments, "--slice", 1));
  }

  private static int count(List<String> arguments, String option, int fallback) {
    String value = take(arguments, option, "[1-9]\\d{0,3}", "a whole number from 1");
    return value.isEmpty() ? fallback : Integer.parseInt(value);
  }

  private static Duration seconds(List<String> arguments, String option, double fallback) {
    String value = take(arguments, option, "(?=.*[1-9])\\d{1,4}(\\.\\d{1,3})?", "seconds above 0");
    return Duration.ofMillis(
        Math.round(1000 * (value.isEmpty() ? fallback : Double.parseDouble(value))));
  }

  /** Takes an option and its value out of the arguments. Gives "" if it is not there. */
  static String take(List<String> arguments, String option, String form, String expected) {
    int at = arguments.indexOf(option);
    if (at < 0) {
      return "";
    }
    if (at + 1 == arguments.size() || !arguments.get(at + 1).matches(form)) {
      throw new IllegalArgumentException(option + " takes " + expected + ".");
    }
    arguments.remove(at);
    return arguments.remove(at);
  }
}
