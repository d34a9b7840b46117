package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.FaultyAgent;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The broad sample, under copies of the agent in which one method always throws. */
class FaultsIT {
  private static List<String> withoutAgent;

  @TempDir Path directory;

  @BeforeAll
  static void runWithoutAgent() {
    withoutAgent = steps(Boot.V4_2.jvm().start("sample.Sample").finish().succeeded());
  }

  @ParameterizedTest
  @CsvSource({
    "source/spring/guest/listener/Describer, describe",
    "source/spring/guest/delivery/TransactionalDeliveries, await",
    "source/spring/guest/adopt/Ownership, claim",
    "source/spring/guest/ContextLifecycle, drain",
    "source/spring/guest/delivery/SpringDelivery, handOff",
    "trace/Tracer, expect",
    "dispatch/carry/ContextCarrier, carry",
    "trace/Tracer, publish",
    "trace/Tracer, skip",
    "trace/Tracer, end"
  })
  void theApplicationNeverSeesAFaultOfTheAgent(String type, String method) throws IOException {
    boolean queueing = method.equals("carry");
    String options = "trace=" + directory.resolve("trace.jsonl") + (queueing ? ",async=*" : "");
    Result result =
        Boot.V4_2
            .jvm()
            .flags("-javaagent:" + FaultyAgent.write(directory, type, method) + "=" + options)
            .start("sample.Sample")
            .finish()
            .succeeded();
    assertThat(steps(result)).isNotEmpty().isEqualTo(withoutAgent);
    assertThat(result.errors(FaultyAgent.MESSAGE))
        .as(result.toString())
        .isNotEmpty()
        .doesNotHaveDuplicates()
        .allMatch(line -> line.startsWith("ERROR eventweaver"));
  }

  /** The listeners that are not beans miss the event, and that is all. */
  @Test
  void norOneOnTheWayToAdoptedListeners() throws IOException {
    Path faulty = FaultyAgent.write(directory, "source/spring/guest/adopt/Adoption", "deliver");
    Result result =
        Boot.V4_2
            .jvm()
            .flags("-javaagent:" + faulty + "=scan=small")
            .start("small.Small")
            .finish()
            .succeeded();
    assertThat(Output.step(result, "heard")).containsExactly("main one", "main two");
    assertThat(result.errors(FaultyAgent.MESSAGE))
        .singleElement()
        .asString()
        .startsWith("ERROR eventweaver");
  }
}
