package bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class BenchIT {
  @Test
  void everyBenchmarkRunsAndDelivers() {
    Path target = Project.ROOT.resolve("bench/target");

    Result result =
        Jvm.onCurrentJdk()
            .flags(
                "-Dtest.root=" + Project.ROOT,
                "-Djmh.ignoreLock=true",
                "-Dflags=-XX:TieredStopAtLevel=1")
            .classPath(target.resolve("bench.jar"), target.resolve("lib") + "/*")
            .start(Main.class.getName(), "--smoke")
            .finish();

    assertThat(result.succeeded().out())
        .filteredOn(line -> line.startsWith("| "))
        .hasSize(1 + Table.rows().size());
  }
}
