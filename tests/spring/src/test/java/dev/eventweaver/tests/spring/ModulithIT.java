package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.fields;
import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The first and last release of each line. Before 2.1.1 it calls listeners itself, and from 2.1 it
 * can store a chosen few.
 */
@ParameterizedClass
@ValueSource(
    strings = {
      "3.5-modulith/1.4.0",
      "3.5-modulith",
      "4.2-modulith/2.0.0",
      "4.2-modulith/2.0.5",
      "4.2-modulith/2.1.0",
      "4.2-modulith"
    })
class ModulithIT {
  private static final String WORKER = "eventweaver-worker ";
  private static Result result;
  private static Trace trace;

  @Parameter String module;

  @BeforeParameterizedClassInvocation
  static void run(String module, @TempDir Path directory) throws IOException {
    Path file = directory.resolve("trace.jsonl");
    result =
        Jvm.onCurrentJdk()
            .in(directory)
            .agent(
                "async=*#queued,defer=*#deferred,defer=*#completed,defer=*#unmarked,durable=*#stored,trace="
                    + file)
            .classPath(Boot.FIXTURES, ClassPaths.of(module))
            .start(
                "modulith.Shop",
                "--spring.main.web-application-type=none",
                "--spring.datasource.url=jdbc:h2:file:./shop",
                "--spring.modulith.events.jdbc.schema-initialization.enabled=true",
                "--spring.modulith.events.registry-trigger-annotation=modulith.Shop$Stored")
            .finish()
            .succeeded();
    trace = Trace.read(file);
  }

  @Test
  void rulesMoveWhatItDoesNotStore() {
    assertThat(step(result, "published"))
        .containsExactlyInAnyOrder(
            "main inline",
            WORKER + "queued",
            WORKER + "deferred",
            WORKER + "completed",
            (storesAll() ? "main " : WORKER) + "unmarked",
            "pool stored",
            "main open 1");
  }

  @Test
  void whatItStoresIsLeftToItWithTheReason() {
    assertThat(result.errors("is not applied to modulith.Shop$Listeners#stored"))
        .singleElement()
        .asString()
        .contains("Modulith stores");
    assertThat(agentLines(result))
        .allMatch(line -> line.contains("Modulith stores") || line.contains("#queued out of"));
    assertThat(step(result, "resubmitted")).containsExactly("main open 1", "pool stored");
    assertThat(step(result, "restarted")).containsExactly("main open 0", "pool stored");
  }

  @Test
  void eachDeliveryOfAPublicationIsTraced() {
    Trace.Entry publication = trace.publications("Placed").get(0);
    assertThat(trace.ofType("delivery"))
        .filteredOn(delivery -> publication.equals(trace.parentOf(delivery)))
        .extracting(
            delivery ->
                fields(List.of(delivery), "listener", "mode", "outcome")
                    .get(0)
                    .replaceFirst(".*#", ""))
        .containsExactlyInAnyOrder(
            "inline | ok",
            "big | skipped",
            "queued | queued | ok",
            "deferred | defer | ok",
            "completed | defer | ok",
            storesAll() ? "unmarked | ok" : "unmarked | defer | ok",
            "stored | async | failed");
  }

  @Test
  void soIsEachResubmission() {
    List<Trace.Entry> stored = trace.deliveries("#stored");
    assertThat(fields(stored, "thread", "phase", "outcome"))
        .containsExactly(
            "pool | AFTER_COMMIT | failed",
            "pool | AFTER_COMMIT | failed",
            "pool | AFTER_COMMIT | ok");
    assertThat(stored.subList(1, 3))
        .allMatch(delivery -> trace.parentOf(delivery).get("note").contains("resubmitted"));
  }

  @Test
  void anUnrelatedGenericEventIsNoDelivery() {
    assertThat(fields(trace.ofType("delivery"), "event"))
        .noneMatch(event -> event.contains("Erased"));
  }

  private boolean storesAll() {
    return module.startsWith("3.5") || module.contains("/2.0");
  }
}
