package dev.eventweaver.tests.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A thread local is harmless only if it really arrives on the worker. */
class LocalsIT {
  private static Result run(String options) {
    Jvm jvm = Jvm.onCurrentJdk().agent(options);
    Stream.of(
            com.alibaba.ttl.TransmittableThreadLocal.class,
            io.netty.util.concurrent.FastThreadLocal.class,
            io.opentelemetry.api.baggage.Baggage.class,
            io.opentelemetry.context.Scope.class,
            io.opentelemetry.common.ComponentLoader.class,
            org.apache.logging.log4j.ThreadContext.class)
        .forEach(type -> jvm.classPath(Project.locationOf(type)));
    return jvm.run(locals.Locals.class).succeeded();
  }

  @Test
  void whatIsSafeFindsItsContextOnAWorker(@TempDir Path folder) {
    Path trace = folder.resolve("trace.jsonl");
    run("check=on,carry=locals.Locals#TRANSMITTABLE,trace=" + trace);
    Verdicts verdicts = Verdicts.of(trace);
    assertThat(verdicts.summary())
        .as(verdicts.toString())
        .containsExactlyInAnyOrder(
            "transmittable safe",
            "log4j safe",
            "baggage safe",
            "childIgnores safe",
            "fast unsafe thread-local",
            "collects unsafe thread-local",
            "childReads unsafe thread-local");
    assertThat(verdicts.get("childReads", "hazards")).contains("carry=locals.Locals#INHERITABLE");

    assertThat(
            run("defer=locals.Locals,carry=locals.Locals#TRANSMITTABLE,carry=locals.Locals#INHERITABLE")
                .out())
        .containsExactlyInAnyOrder(
            "transmittable acme",
            "log4j acme order",
            "baggage acme",
            "child acme",
            "fast null",
            "collected []");
  }
}
