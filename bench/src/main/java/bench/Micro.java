package bench;

import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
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
record Micro(String benchmark, String parameters, @Nullable String agent, int threads, int items)
    implements Measurement {
  Micro(String benchmark, String parameters) {
    this(benchmark, parameters, null, 1, 1);
  }

  Micro withAgent(String options) {
    return new Micro(benchmark, parameters, options, threads, items);
  }

  Micro inThreads(int count) {
    return new Micro(benchmark, parameters, agent, count, items);
  }

  Micro per(int count) {
    return new Micro(benchmark, parameters, agent, threads, count);
  }

  @Override
  public Sample take(boolean smoke) throws IOException, RunnerException {
    boolean cold = benchmark.endsWith(".first");
    try (Scratch scratch = new Scratch()) {
      Path trace = scratch.resolve("trace.jsonl");
      ChainedOptionsBuilder options =
          new OptionsBuilder()
              .include("^bench.jmh." + benchmark + "$")
              .mode(cold ? Mode.SingleShotTime : Mode.AverageTime)
              .timeUnit(TimeUnit.NANOSECONDS)
              .forks(1)
              .threads(threads)
              .warmupIterations(smoke || cold ? 0 : 3)
              .warmupTime(TimeValue.seconds(1))
              .measurementIterations(smoke || cold ? 1 : 2)
              .measurementTime(TimeValue.milliseconds(smoke ? 20 : 750))
              .addProfiler(GCProfiler.class)
              .jvmArgs(flags(trace))
              .shouldFailOnError(true)
              .verbosity(Boolean.getBoolean("verbose") ? VerboseMode.NORMAL : VerboseMode.SILENT);
      for (String parameter : parameters.split(",", -1)) {
        if (!parameter.isEmpty()) {
          options.param(parameter.split("=", 2)[0], parameter.split("=", 2)[1]);
        }
      }
      RunResult result = new Runner(options.build()).runSingle();
      var allocated = result.getSecondaryResults().get("gc.alloc.rate.norm");
      return new Sample(
          result.getPrimaryResult().getScore() / threads / items,
          Map.of(
              Sample.BYTES,
              allocated == null ? Double.NaN : allocated.getScore(),
              Sample.DROPPED,
              Files.exists(trace) ? dropped(trace) : 0));
    }
  }

  private String[] flags(Path trace) {
    List<String> flags =
        new ArrayList<>(List.of("-Xms1g", "-Xmx1g", "-Dtest.root=" + Project.ROOT));
    if (Runtime.version().feature() >= 23) {
      // JMH uses Unsafe, and each fork's warning would land among the results.
      flags.add("--sun-misc-unsafe-memory-access=allow");
    }
    if (agent != null) {
      flags.add("-javaagent:" + Project.AGENT + "=" + agent.replace("FILE", trace.toString()));
    }
    flags.addAll(
        Arrays.stream(System.getProperty("flags", "").split(" "))
            .filter(flag -> !flag.isEmpty())
            .toList());
    return flags.toArray(String[]::new);
  }

  /** From the trace's last line, which has the total. */
  private static double dropped(Path trace) throws IOException {
    try (Stream<String> lines = Files.lines(trace)) {
      Matcher total =
          Pattern.compile("\"dropped\":(\\d+)")
              .matcher(lines.reduce("", (earlier, later) -> later));
      if (!total.find()) {
        throw new IOException("The trace was not closed.");
      }
      return Double.parseDouble(total.group(1));
    }
  }
}
