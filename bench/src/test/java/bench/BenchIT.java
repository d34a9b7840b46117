package bench;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BenchIT {
  private static final Path MANUAL = Project.ROOT.resolve("docs/performance.md");

  /** These run another row's code, with other numbers or flags. */
  private static final Set<String> REPEATS =
      Set.of(
          "core-1",
          "core-100",
          "types-in-turn",
          "types-1000",
          "types-10000",
          "shop-endpoints",
          "shop-metrics",
          "shop-file",
          "shop-otel");

  /** In parts, each of which a loaded machine finishes within the patience for one process. */
  static Stream<Named<List<Row>>> parts() {
    return Table.rows().stream()
        .filter(row -> !REPEATS.contains(row.name()))
        .collect(groupingBy(row -> row.name().split("-", 2)[0], TreeMap::new, toList()))
        .entrySet()
        .stream()
        .map(part -> Named.of(part.getKey(), part.getValue()));
  }

  @ParameterizedTest
  @MethodSource("parts")
  @Execution(ExecutionMode.CONCURRENT)
  void everyBenchmarkRunsAndDelivers(List<Row> rows, @TempDir Path directory) throws IOException {
    Path target = Project.ROOT.resolve("bench/target");
    Path page = Files.copy(MANUAL, directory.resolve("performance.md"));
    List<String> arguments =
        new ArrayList<>(List.of(Main.class.getName(), "--smoke", "--into", page.toString()));
    rows.forEach(row -> arguments.add(row.name()));

    Result result =
        Jvm.onCurrentJdk()
            .flags("-Dtest.root=" + Project.ROOT, "-Dflags=-XX:TieredStopAtLevel=1")
            .classPath(target.resolve("bench.jar"), target.resolve("lib") + "/*")
            .start(arguments.toArray(String[]::new))
            .finish();

    assertThat(result.succeeded().out())
        .filteredOn(line -> line.startsWith("| "))
        .hasSize(1 + rows.size());
    for (Row row : Table.published()) {
      result.out().stream()
          .filter(line -> line.startsWith(row.head()))
          .forEach(
              line -> assertThat(page).content().contains(line.substring(row.head().length())));
    }
  }

  @Test
  void theManualHasEveryRowWithItsTarget() throws IOException {
    assertThat(Files.readString(MANUAL))
        .contains(Table.published().stream().map(Row::head).toList());
  }
}
