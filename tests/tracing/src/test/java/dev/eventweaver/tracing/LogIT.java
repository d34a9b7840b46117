package dev.eventweaver.tracing;

import static dev.eventweaver.tracing.Operator.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import store.Store;

class LogIT {
  private static final String ORDER =
      """
      Placed waited T [main] at store.Store#once:N
      |- Stock#reserve T [main] ok
      |  `- Low waited T [main] at Stock#reserve:N
      |     `- Stock#reorder T [main] ok
      `- Mailer#send T [worker] ok (async by rule, queued T)
      """;

  /** Without what differs from run to run, and with the indentation kept. */
  private static String shape(List<String> lines) {
    StringBuilder text = new StringBuilder();
    for (String line : lines) {
      text.append(
              line.replace("store.Store$", "")
                  .replaceAll("[\\d.]+ (ns|us|ms|s)\\b", "T")
                  .replaceAll(":\\d+", ":N")
                  .replaceAll("eventweaver-worker-\\d+", "worker")
                  .replaceAll("(?<=[\\w\\]]) +", " "))
          .append('\n');
    }
    return text.toString();
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void printsEachPublicationAsATreeUpToTheLastShutdownHook(Jdk jdk) {
    Result result =
        Jvm.on(jdk)
            .agent("trace=log,async=*Mailer#send")
            .run(Store.class, "order", "charge", "unheard", "hook")
            .succeeded();

    assertThat(shape(result.err()))
        .isEqualTo(
            ORDER
                + """
                Charged waited T [main] at store.Store#charge:N, FAILED
                `- Bank#charge T [main] FAILED: java.lang.IllegalStateException: \
                no "funds" \\ <b>\\n\\u001b[31m\\u202e\u00e9\ud83d\ude00
                Unheard waited T [main] at store.Store#once:N, no listener
                Low waited T [hook] at store.Store#lambda$once$0:N
                `- Stock#reorder T [hook] ok
                """);
  }

  @Test
  void aLateDeliveryIsShownAsPendingAndThenNamesItsPublication() {
    // It waits for the only worker. Were it running, it might be reported as hanging too.
    String options = "trace=log,filter=*#hold,async=*,threads=1";
    try (Child store = Jvm.onCurrentJdk().agent(options).start(Store.class)) {
      steps(store, "clog", "hold");
      store.awaitError("pending");
      steps(store, "release", "clear");

      assertThat(shape(store.finish().succeeded().err()))
          .isEqualTo(
              """
              Held waited T [main] at store.Store#once:N
              `- Mailer#hold pending
              ... Mailer#hold T [worker] ok (async by rule, queued T, \
              for Held from [main] at store.Store#once:N)
              """);
    }
  }

  @Test
  void showsWhatAListenerPublishesWhileItIsStillRunning() {
    try (Child store = Jvm.onCurrentJdk().agent("trace=log").start(Store.class, "loop")) {
      steps(store, "tick");

      assertThat(store.awaitError("$Tick")).contains("within store.Store$Bank#loop");
      assertThat(shape(store.finish().err()))
          .endsWith("Loop waited T [main] at store.Store#once:N\n`- Bank#loop T [main] ok\n");
    }
  }

  @Test
  void treesOfManyThreadsAreWholeAndADeepOneIsComplete() {
    Result result =
        Jvm.onCurrentJdk().agent("trace=log").run(Store.class, "crowd", "echo").succeeded();

    String tree = ORDER.replace("[worker] ok (async by rule, queued T)", "[main] ok");
    for (int i = 0; i < 1000; i++) {
      List<String> lines = result.err().subList(5 * i, 5 * i + 5);
      String thread = lines.get(0).replaceAll(".*(\\[buyer-\\d\\]).*", "$1");
      assertThat(shape(lines).replace(thread, "[main]").replaceAll("lambda.crowd.\\d", "once"))
          .isEqualTo(tree);
    }
    assertThat(result.err()).hasSize(5000 + 2 * 71);
    assertThat(result.errors("64 publications deep, in a cycle of store.Store$Bank#echo"))
        .hasSize(1);
  }
}
