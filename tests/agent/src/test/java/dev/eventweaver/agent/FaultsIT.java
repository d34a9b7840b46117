package dev.eventweaver.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.FaultyAgent;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import fixture.ByHand;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs copies of the agent jar in which one method always throws. */
class FaultsIT {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "weave/ClassWeaver, weave",
    "weave/ListenerTypes, read",
    "engine/Registrar, constructedForCore",
    "dispatch/rule/Rules, decide",
    "dispatch/Delivery, steer",
    "dispatch/Delivery, move",
    "trace/Tracer, deliverMoved",
    "dispatch/Target, openQueue",
    "trace/Tracer, publish",
    "trace/Tracer, end",
    "trace/CallSites, describe",
    "output/sink/log/TreeSink, close",
    "source/core/CoreTargets, describe",
    "support/option/Options, read"
  })
  void theApplicationNeverSeesAFaultOfTheAgent(String type, String method) throws IOException {
    Path jar = FaultyAgent.write(directory, type, method);

    Result result =
        Jvm.onCurrentJdk()
            .flags("-javaagent:" + jar + "=async=*,trace=log")
            .run(ByHand.class)
            .succeeded();

    assertThat(result.out()).containsExactly("hello world", "hello again");
    assertThat(result.errors(FaultyAgent.MESSAGE))
        .as(result.toString())
        .isNotEmpty()
        .doesNotHaveDuplicates()
        .hasSizeLessThan(4)
        .allMatch(line -> line.startsWith("ERROR eventweaver"));
  }
}
