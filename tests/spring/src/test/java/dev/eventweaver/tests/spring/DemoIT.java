package dev.eventweaver.tests.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The demo script, from a directory that is not the project's. */
class DemoIT {
  @ParameterizedTest
  @ValueSource(strings = {"plain", "spring"})
  void showsTheMailerAsWrittenAndThenDeferred(String shop, @TempDir Path elsewhere) {
    Result result = demo(shop, elsewhere).succeeded();
    List<String> mailed =
        result.out().stream().filter(line -> line.contains("- shop.Mailer#onOrder")).toList();
    assertThat(mailed).hasSize(4);
    assertThat(mailed.subList(0, 2)).noneMatch(line -> line.contains("eventweaver-worker"));
    assertThat(mailed.subList(2, 4))
        .allMatch(line -> line.contains("eventweaver-worker") && line.contains("deferred"));
    assertThat(result.stdout())
        .contains("Order 2 took", "- shop.Stock#refill")
        .doesNotContain("ERROR");
  }

  @ParameterizedTest
  @ValueSource(strings = {"outbox", "durable"})
  void sendsEveryMailThoughTheShopIsKilled(String mode, @TempDir Path elsewhere) {
    List<String> lines = demo(mode, elsewhere).succeeded().out();
    int restart =
        lines.indexOf(
            "$ java -javaagent:eventweaver.jar="
                + mode
                + "=shop.Mailer#onOrder -jar shop.jar 0 --stay");

    assertThat(lines.subList(0, restart)).anyMatch(line -> line.startsWith("$ kill -KILL"));
    assertThat(lines.subList(restart, lines.size())).contains("Mail 10 sent");
    assertThat(lines.stream().filter(line -> line.matches("Mail \\d+ sent")).distinct())
        .containsExactlyElementsOf(
            IntStream.rangeClosed(1, 10).mapToObj(id -> "Mail " + id + " sent").toList());
    assertThat(elsewhere).isEmptyDirectory();
  }

  @Test
  void findsARaceAndMendsIt(@TempDir Path elsewhere) {
    assertThat(demo("faults", elsewhere).succeeded().stdout())
        .containsSubsequence(
            "before-commit",
            "defer=shop.Receipts#print",
            "exited with 3",
            "Receipt 1 printed",
            "exited with 0");
  }

  @Test
  void namesItsChoices(@TempDir Path elsewhere) {
    Result result = demo("sprnig", elsewhere);
    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.stderr()).contains("plain | spring | attach | outbox | durable");
  }

  private static Result demo(String shop, Path directory) {
    String script = Project.ROOT.resolve("scripts/demo").toString();
    return Child.start(new ProcessBuilder(script, shop).directory(directory.toFile())).finish();
  }
}
