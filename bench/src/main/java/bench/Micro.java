package bench;

import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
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
 * @param agent the agent's options, or null for no agent
 */
record Micro(String benchmark, String parameters, @Nullable String agent) implements Measurement {
  Micro(String benchmark, String parameters) {
    this(benchmark, parameters, null);
  }

  Micro withAgent(String options) {
    return new Micro(benchmark, parameters, options);
  }

  @Override
  public Series series() {
    return Series.MICRO;
  }

  @Override
  public Contestant enter(Effort effort, Shops shops) throws IOException {
    return new Fork(this, effort);
  }

  ChainedOptionsBuilder options(Effort effort) {
    long turnMillis = effort.measure().toMillis() / effort.slices();
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include("^bench.jmh." + benchmark + "$")
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(1)
            .warmupIterations(effort.smoke() ? 0 : 3)
            .warmupTime(TimeValue.milliseconds(effort.warm().toMillis() / 3))
            .measurementIterations(effort.slices())
            .measurementTime(TimeValue.milliseconds(turnMillis))
            .addProfiler(GCProfiler.class)
            .jvmArgs(flags())
            .shouldFailOnError(true)
            .verbosity(Boolean.getBoolean("verbose") ? VerboseMode.NORMAL : VerboseMode.SILENT);
    for (String parameter : parameters.split(",", -1)) {
      if (!parameter.isEmpty()) {
        options.param(parameter.split("=", 2)[0], parameter.split("=", 2)[1]);
      }
    }
    return options;
  }

  static Sample sample(RunResult result) {
    var allocated = result.getSecondaryResults().get("gc.alloc.rate.norm");
    return new Sample(
        result.getPrimaryResult().getScore(),
        Map.of(Sample.BYTES, allocated == null ? Double.NaN : allocated.getScore()));
  }

  private String[] flags() {
    List<String> flags =
        new ArrayList<>(
            List.of("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch", "-Dtest.root=" + Project.ROOT));
    if (Runtime.version().feature() >= 23) {
      // JMH uses Unsafe, and each fork's warning would land among the results.
      flags.add("--sun-misc-unsafe-memory-access=allow");
    }
    if (agent != null) {
      flags.add(Processes.agent(agent));
    }
    flags.addAll(Processes.extraFlags());
    return flags.toArray(String[]::new);
  }
}
