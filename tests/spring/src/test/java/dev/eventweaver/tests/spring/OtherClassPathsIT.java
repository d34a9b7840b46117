package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.fields;
import static dev.eventweaver.tests.spring.Output.step;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.agent.ByteBuddyAgent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.Mockito;
import org.objenesis.Objenesis;

/** Applications that lack something, and a Spring that is not as the agent knows it. */
class OtherClassPathsIT {
  private static final String WORKER = "eventweaver-worker ";

  @TempDir Path directory;

  @Test
  void springTxMayBeAbsent() {
    Path file = directory.resolve("trace.jsonl");
    Result result = small("async=small.*,trace=" + file).quiet();
    assertThat(step(result, "heard")).containsExactly(WORKER + "one", WORKER + "two");
    assertThat(fields(Trace.read(file).deliveries("#on"), "outcome")).containsExactly("ok", "ok");
  }

  @Test
  void anUnknownMethodIsReportedOnceAndLeftAlone() throws IOException {
    rename("SimpleApplicationEventMulticaster", "doInvokeListener", "doInvokeReceiver");
    assertLeftAlone("doInvokeListener");
  }

  @Test
  void soIsAnUnknownField() throws IOException {
    rename("ApplicationListenerMethodAdapter", "declaredEventTypes", "declaredEventKinds");
    assertLeftAlone("declaredEventTypes");
  }

  @Test
  void aScannedListenerIsAdoptedAndAScannedBeanHearsOnce() {
    assertThat(step(small("scan=small").quiet(), "heard"))
        .containsExactly("main one", "main unbuilt one", "main two", "main unbuilt two");
  }

  @Test
  void aSpySeesNoCallThatSpringWouldNotMake() {
    Path file = directory.resolve("trace.jsonl");
    Path mockito = Project.locationOf(Mockito.class);
    Boot.V3_5
        .jvm()
        .classPath(mockito)
        .classPath(
            Stream.of(ByteBuddy.class, ByteBuddyAgent.class, Objenesis.class)
                .map(Project::locationOf)
                .toArray())
        .flags("-javaagent:" + mockito)
        .agent("async=*Mailer,trace=" + file)
        .start("corners.Spied")
        .finish()
        .succeeded();
    assertThat(fields(Trace.read(file).deliveries("Mailer#onApplicationEvent"), "mode", "outcome"))
        .containsExactly("queued | ok");
  }

  @Test
  void aRowStaysUntilTheResultHasComeAndNoneIsWrittenForAnotherType() {
    Path file = directory.resolve("trace.jsonl");
    Boot.V3_5
        .jvm()
        .in(directory)
        .agent("durable=corners.Stored*,backoff=10ms,trace=" + file)
        .start("corners.Stored")
        .finish()
        .succeeded();
    Trace trace = Trace.read(file);
    assertThat(fields(trace.deliveries("#charge"), "mode", "attempt", "outcome"))
        .containsExactly("durable | 1 | failed", "durable | 2 | ok");
    assertThat(fields(trace.deliveries("Stored#onApplicationEvent"), "event", "mode", "outcome"))
        .filteredOn(delivery -> delivery.startsWith("corners"))
        .containsExactly("corners.Stored$Receipt | durable | ok");
  }

  @Test
  void aPlainProgramKeepsItsMdc() {
    Result result =
        Jvm.onCurrentJdk()
            .agent("async=*,threads=1")
            .classPath(Boot.V4_2.jars(name -> name.matches("(slf4j-api|logback).*")).toArray())
            .run(plain.Logging.class)
            .quiet();
    assertThat(step(result, "heard")).containsExactly(WORKER + "with 7", WORKER + "without null");
  }

  private void assertLeftAlone(String member) {
    Result result = small("async=small.*");
    assertThat(step(result, "heard")).containsExactly("main one", "main two");
    assertThat(agentLines(result).stream().filter(line -> !line.contains("matched no listener")))
        .singleElement()
        .asString()
        .contains("lacks", member);
  }

  /** Puts a copy of a class, with a private member renamed, ahead of Spring's own. */
  private void rename(String type, String from, String to) throws IOException {
    String path = "org/springframework/context/event/" + type + ".class";
    Path context = Boot.V4_2.jars(name -> name.startsWith("spring-context")).get(0);
    String original = new String(Jars.read(context).get(path), ISO_8859_1);
    Files.createDirectories(directory.resolve(path).getParent());
    Files.write(directory.resolve(path), original.replace(from, to).getBytes(ISO_8859_1));
  }

  private Result small(String options) {
    String least = "(spring-(context|beans|core|aop|expression)|commons-logging|micrometer)-.*";
    return Jvm.onCurrentJdk()
        .agent(options)
        .classPath(directory, Boot.FIXTURES)
        .classPath(Boot.V4_2.jars(name -> name.matches(least)).toArray())
        .start("small.Small")
        .finish()
        .succeeded();
  }
}
