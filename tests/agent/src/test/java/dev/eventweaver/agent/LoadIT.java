package dev.eventweaver.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import fixture.Closing;
import fixture.Load;
import fixture.Overflow;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoadIT {
  @TempDir Path directory;

  private static Result run(String options, String... program) {
    return Jvm.onCurrentJdk().flags("-Xmx128m").agent(options).run(Load.class, program);
  }

  @Test
  void aMillionEventsFitASmallHeap() {
    assertThat(run("async=*", "million").quiet().out())
        .containsExactly("heard 1000000, out of order 0");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8})
  void listenersThatPublishIntoFullQueuesDoNotDeadlock(int threads) {
    assertThat(run("async=*,queue=2,threads=" + threads, "rally").quiet().out())
        .containsExactly("heard 8191, out of order 0");
  }

  @Test
  void othersGoOnBesideListenersThatThrowInterruptOrHang() {
    Result result = run("async=*,drain=2s", "unruly").succeeded();

    assertThat(result.out()).containsExactly("heard 20, out of order 0");
    assertThat(result.errors("Unruly#on failed on fixture.Sequence$Numbered")).hasSize(20);
    assertThat(result.errors("did not finish"))
        .singleElement()
        .asString()
        .contains("Stuck#forever", "20 queued deliveries", "drain=");
    assertThat(result.err())
        .noneMatch(line -> line.startsWith("ERROR forged") || line.contains("\u001b"));
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void sigtermDrainsTheBacklog(Jdk jdk) {
    try (Child program = Jvm.on(jdk).agent("async=*").start(Load.class, "backlog")) {
      program.await("published");

      assertThat(program.terminate().out())
          .containsExactly("published", "heard 500, out of order 0");
    }
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void aListenerThatExitsStillHearsItsBacklog(Jdk jdk) {
    Result result = Jvm.on(jdk).agent("async=*").run(Load.class, "exit");

    assertThat(result).isEqualTo(new Result(7, List.of("heard all"), List.of()));
  }

  @Test
  void eventsFromAShutdownHookAreDeliveredAndTraced() {
    Path file = directory.resolve("trace.jsonl");

    assertThat(run("async=*,trace=" + file, "hook").succeeded().out())
        .containsExactly("heard 4000, out of order 0");
    assertThat(Trace.read(file).ofType("delivery")).hasSize(4_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "async=*"})
  void listenersComeAndGoDuringDispatch(String options) {
    assertThat(run(options, "churn").quiet().out()).containsExactly("heard 40000, out of order 0");
  }

  @Test
  void closeWaitsForTheListenersQueue() {
    assertThat(run("async=*", "close").quiet().out()).containsExactly("written before close 200");
  }

  @Test
  void closeWorksWhenInheritedOrSynchronizedOrCalledByAListener() {
    assertThat(Jvm.onCurrentJdk().agent("async=*,threads=1").run(Closing.class).quiet().out())
        .containsExactly("written before a synchronized close 200", "written before close 200");
  }

  @Test
  void aPublisherWhoseStackOverflowsLeavesTheQueueWorking() {
    assertThat(Jvm.onCurrentJdk().agent("async=*").run(Overflow.class).succeeded().out())
        .containsExactly("still heard");
  }

  @Test
  void virtualThreadsPublishIntoAFullQueue() {
    assertThat(
            Jvm.on(Jdk.atLeast(21))
                .agent("async=*,queue=64")
                .run(Load.class, "virtual")
                .quiet()
                .out())
        .containsExactly("heard 100000, out of order 0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "3"})
  void anEndlessCycleThroughQueuesIsStoppedAndNamedOnce(String fanOut) {
    assertThat(run("async=*", "cycle", fanOut).succeeded().err())
        .filteredOn(line -> !line.startsWith("\t"))
        .singleElement()
        .asString()
        .contains("cycle of events", "Endless#ping", "Endless#pong");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sync=*", "async=*"})
  void theTraceNamesACycle(String rule) {
    Path file = directory.resolve("trace.jsonl");

    Result result = run(rule + ",trace=" + file, "cycle", "1").succeeded();

    assertThat(result.stdout() + result.stderr())
        .contains("Endless#ping", "Endless#pong")
        .doesNotContain("fault");
    assertThat(Trace.read(file).ofType("publish"))
        .map(each -> each.get("cycle"))
        .filteredOn(Objects::nonNull)
        .singleElement()
        .asString()
        .contains("Endless#ping", "Endless#pong");
  }
}
