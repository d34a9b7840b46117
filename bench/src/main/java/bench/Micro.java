package bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One JMH benchmark in one fork.
 *
 * @param parameters {@code name=value}, separated by commas
 * @param agent the agent's options, in which FILE stands for a trace file; null for no agent
 * @param items how many things one call handles; the time is given for each
 */
record Micro(
    String benchmark,
    String parameters,
    @Nullable String agent,
    int threads,
    int items,
    Series series)
    implements Measurement {
  private static final int TAIL_BYTES = 32 << 20;
  private static final Pattern THINNED = Pattern.compile("\"thinned\":(\\d+)");
  private static final Pattern DROPPED = Pattern.compile("\"dropped\":(\\d+)");
  private static final Pattern WEIGHT = Pattern.compile("\"weight\":(\\d+)");

  Micro(String benchmark, String parameters) {
    this(benchmark, parameters, null, 1, 1, Series.MICRO);
  }

  Micro withAgent(String options) {
    return new Micro(benchmark, parameters, options, threads, items, series);
  }

  Micro inThreads(int count) {
    return new Micro(benchmark, parameters, agent, count, items, series);
  }

  Micro per(int count) {
    return new Micro(benchmark, parameters, agent, threads, count, series);
  }

  /** With turns so long that a queue fills, and stays full. */
  Micro lasting() {
    return new Micro(benchmark, parameters, agent, threads, items, Series.LASTING);
  }

  @Override
  public Contestant enter(Effort effort, Shops shops) throws IOException {
    return new Fork(this, effort);
  }

  ChainedOptionsBuilder options(Effort effort, Path trace) {
    boolean cold = benchmark.endsWith(".first");
    // A flood leaves the JIT no core of its own, and it then needs about nine seconds.
    int warmUps = benchmark.startsWith("Queued.") ? 9 : 3;
    long turnMillis =
        effort.measure().toMillis() / (series == Series.LASTING ? 1 : effort.slices());
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include("^bench.jmh." + benchmark + "$")
            .mode(cold ? Mode.SingleShotTime : Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(1)
            .threads(threads)
            .warmupIterations(effort.smoke() || cold ? 0 : warmUps)
            .warmupTime(TimeValue.milliseconds(effort.warm().toMillis() / 3))
            .measurementIterations(cold ? 1 : series.turns(effort))
            .measurementTime(TimeValue.milliseconds(turnMillis))
            .addProfiler(GCProfiler.class)
            .jvmArgs(flags(trace))
            .shouldFailOnError(true)
            .verbosity(Boolean.getBoolean("verbose") ? VerboseMode.NORMAL : VerboseMode.SILENT);
    for (String parameter : parameters.split(",", -1)) {
      if (!parameter.isEmpty()) {
        options.param(parameter.split("=", 2)[0], parameter.split("=", 2)[1]);
      }
    }
    return options;
  }

  Sample sample(RunResult result, Path trace) throws IOException {
    var allocated = result.getSecondaryResults().get("gc.alloc.rate.norm");
    Map<String, Double> extra = new HashMap<>(Files.exists(trace) ? losses(trace) : Map.of());
    extra.put(Sample.BYTES, allocated == null ? Double.NaN : allocated.getScore());
    return new Sample(result.getPrimaryResult().getScore() / threads / items, extra);
  }

  private String[] flags(Path trace) {
    List<String> flags =
        new ArrayList<>(
            List.of("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch", "-Dtest.root=" + Project.ROOT));
    if (Runtime.version().feature() >= 23) {
      // JMH uses Unsafe, and each fork's warning would land among the results.
      flags.add("--sun-misc-unsafe-memory-access=allow");
    }
    if (agent != null) {
      flags.add(Processes.agent(agent.replace("FILE", trace.toString())));
    }
    flags.addAll(Processes.extraFlags());
    return flags.toArray(String[]::new);
  }

  /**
   * From the end of the trace. Its last line has the total of dropped records, and a publication's
   * weight says for how many trees it stands.
   */
  private static Map<String, Double> losses(Path trace) throws IOException {
    List<String> lines;
    try (InputStream in = Files.newInputStream(trace)) {
      in.skipNBytes(Math.max(0, Files.size(trace) - TAIL_BYTES));
      lines = new String(in.readAllBytes(), UTF_8).lines().toList();
    }
    double dropped = number(lines.get(lines.size() - 1), DROPPED, -1);
    if (dropped < 0) {
      throw new IOException("The trace was not closed.");
    }
    double weight =
        lines.stream()
            .filter(line -> line.contains("\"type\":\"publish\""))
            .mapToDouble(line -> number(line, WEIGHT, 1))
            .average()
            .orElse(1);
    // What was thinned is whole trees, for which the weights make up.
    double lost = dropped - number(lines.get(lines.size() - 1), THINNED, 0);
    return Map.of(Sample.DROPPED, lost, Sample.KEPT, 1 / weight);
  }

  private static double number(String line, Pattern field, double absent) {
    Matcher found = field.matcher(line);
    return found.find() ? Double.parseDouble(found.group(1)) : absent;
  }
}
