package dev.eventweaver.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import fixture.Audit;
import fixture.Mocking;
import fixture.OwnLibraries;
import fixture.Siblings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.jacoco.core.analysis.Analyzer;
import org.jacoco.core.analysis.CoverageBuilder;
import org.jacoco.core.tools.ExecFileLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

@Execution(ExecutionMode.CONCURRENT)
class NeighboursIT {
  private static final String LIBRARIES = System.getProperty("java.class.path");
  private static final Path CLASSES = Project.locationOf(Audit.class);

  @TempDir Path directory;

  private static Jvm beside(String otherAgent, boolean oursFirst, String options) {
    Jvm jvm = Jvm.onCurrentJdk();
    return oursFirst ? jvm.agent(options).flags(otherAgent) : jvm.flags(otherAgent).agent(options);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void jacocoStillMeasuresCoverage(boolean oursFirst) throws IOException {
    Path data = directory.resolve("jacoco.exec");
    Path file = directory.resolve("trace.jsonl");
    String jacoco = "-javaagent:target/agents/org.jacoco.agent-runtime.jar=destfile=" + data;

    assertThat(beside(jacoco, oursFirst, "trace=" + file).run(Audit.class).succeeded().out())
        .containsExactly("audit open", "stricter open");

    assertThat(Trace.read(file).ofType("delivery"))
        .map(each -> each.get("listener"))
        .containsExactly("fixture.Audit#on", "fixture.Audit$Stricter#on");
    ExecFileLoader executed = new ExecFileLoader();
    executed.load(data.toFile());
    CoverageBuilder coverage = new CoverageBuilder();
    new Analyzer(executed.getExecutionDataStore(), coverage)
        .analyzeAll(CLASSES.resolve("fixture/Audit.class").toFile());
    assertThat(coverage.getClasses())
        .singleElement()
        .matches(audit -> audit.getLineCounter().getMissedCount() == 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMockIsNotAListener(boolean oursFirst) {
    Result result =
        beside("-javaagent:" + Project.locationOf(Mockito.class), oursFirst, "")
            .classPath(LIBRARIES)
            .run(Mocking.class)
            .succeeded();

    assertThat(result.out()).containsExactly("audit first", "audit second", "later second");
    assertThat(result.errors("eventweaver")).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void theApplicationsOwnSlf4jAndByteBuddyAreUndisturbed(Jdk jdk) {
    Path log = directory.resolve("application.log");

    Result result =
        Jvm.on(jdk)
            .flags(
                "-Dorg.slf4j.simpleLogger.logFile=" + log,
                "-Dslf4j.provider=no.Such",
                "-Dnet.bytebuddy.safe=true")
            .agent("async=nobody")
            .classPath(LIBRARIES)
            .run(OwnLibraries.class)
            .succeeded();

    assertThat(result.out()).containsExactly("audit event");
    assertThat(result.err())
        .singleElement()
        .asString()
        .startsWith("WARN eventweaver - The rule async=nobody");
    assertThat(log).content().hasLineCount(1).contains("the application's line");
  }

  @Test
  void classFilesTooNewToReadDrawOneClearMessage() throws IOException {
    Map<String, byte[]> files = Jars.read(CLASSES);
    files.get("fixture/Audit.class")[7] = 120;
    Path jar = Jars.write(directory.resolve("future.jar"), files);

    Result result =
        Jvm.onCurrentJdk()
            .agent("")
            .classPath(jar, Project.CORE)
            .start(Audit.class.getName())
            .finish();

    assertThat(result.errors("eventweaver"))
        .singleElement()
        .asString()
        .contains("fixture.Audit", "newer Java", "Upgrade Eventweaver");
  }

  private Path compile(Map<String, String> sources, String... flags) throws IOException {
    Path out = Files.createDirectory(directory.resolve("out"));
    List<String> command = new ArrayList<>(List.of("-d", out.toString(), "-nowarn"));
    command.addAll(List.of(flags));
    for (Map.Entry<String, String> source : sources.entrySet()) {
      command.add(
          Files.writeString(directory.resolve(source.getKey()), source.getValue()).toString());
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, command.toArray(String[]::new)))
        .isZero();
    return out;
  }

  private static final String MAIN =
      """
      package shop;

      import dev.eventweaver.*;

      public class Main {
        private static class Listener {
          private Listener() {}

          @EventListener(condition = "#event.total > 1")
          private void on(shop.events.Order event) { System.out.println("heard " + event.getTotal()); }
        }

        public static void main(String[] arguments) {
          new Listener();
          Events.publishEvent(new shop.events.Order(1));
          Events.publishEvent(new shop.events.Order(2));
        }
      }
      """;

  private static final String ORDER =
      """
      package shop.events;

      public class Order {
        private final int total;

        public Order(int total) { this.total = total; }

        public int getTotal() { return total; }
      }
      """;

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void listenersInANamedModuleNeedNoFlags(Jdk jdk) throws IOException {
    Path out =
        compile(
            Map.of(
                "module-info.java",
                "module shop { requires dev.eventweaver; }",
                "Main.java",
                MAIN,
                "Order.java",
                ORDER),
            "--release",
            "17",
            "-p",
            Project.CORE.toString());

    Result result =
        Jvm.on(jdk)
            .agent("async=*")
            .start("-p", out + File.pathSeparator + Project.CORE, "-m", "shop/shop.Main")
            .finish();

    assertThat(result.quiet().out()).containsExactly("heard 2");
  }

  @Test
  void listenersCompiledForJava8() throws IOException {
    Path out =
        compile(
            Map.of("Main.java", MAIN, "Order.java", ORDER),
            "--release",
            "8",
            "-cp",
            Project.CORE.toString());

    assertThat(
            Jvm.onCurrentJdk()
                .agent("")
                .classPath(out, Project.CORE)
                .start("shop.Main")
                .finish()
                .quiet()
                .out())
        .containsExactly("heard 2");
  }

  @Test
  void listenersCompiledByKotlin() {
    assertThat(
            Jvm.onCurrentJdk()
                .agent("")
                .classPath(LIBRARIES)
                .start("fixture.ListenersKt")
                .finish()
                .quiet()
                .out())
        .containsExactly("default event", "object event", "data event", "top level 7");
  }

  @Test
  void kotlinsObjectsAndLazyPropertiesComeBackFromTheOutbox(@TempDir Path directory) {
    assertThat(
            Jvm.onCurrentJdk()
                .in(directory)
                .agent("outbox=stored.*")
                .classPath(LIBRARIES)
                .start("stored.StoredKt")
                .finish()
                .quiet()
                .out())
        .containsExactly("true early on main, 7 by Cash on eventweaver-outbox-1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "async=nobody,sync=*"})
  void twoCopiesOfCoreStayApartAndAreCollected(String options) {
    Result result =
        Jvm.onCurrentJdk()
            .flags("-XX:SoftRefLRUPolicyMSPerMB=0")
            .agent(options)
            .run(Siblings.class, CLASSES.toString(), Project.CORE.toString());

    assertThat(result.succeeded().out())
        .containsExactly("left from left", "right from right", "left alive 0");
  }
}
