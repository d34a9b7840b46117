package dev.eventweaver.tests.endpoints;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Project;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Has promtool run the shipped rules over half an hour in which a real scrape stays true. */
record AlertRules(Path directory) {
  private static final Path RULES = Project.ROOT.resolve("dist/src/prometheus-alerts.yml");
  private static final String FIRING =
      "count by (alertname, eventweaver_listener) (ALERTS{alertstate='firing'})";

  void assertFireOn(Scrape troubled, Scrape mended) throws IOException {
    assumeTrue(
        "true".equals(System.getenv("CI"))
            || Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, "promtool"))),
        "needs promtool");
    List<Object> tests =
        List.of(
            test(
                troubled,
                "_x27 %1$s+0x3",
                "DeadLetters refund",
                "BacklogAgeing ship",
                "Refusals refund",
                "QueueFull label"),
            test(mended, "%1$s+1x30", "Refusals refund"),
            test(mended, "%1$s+0x30"));
    // JSON is YAML.
    Path file =
        Files.writeString(
            directory.resolve("alerts-test.yml"),
            JSON.std.asString(Map.of("rule_files", List.of(RULES.toString()), "tests", tests)));
    Child.start(new ProcessBuilder("promtool", "test", "rules", file.toString()))
        .finish()
        .succeeded();
  }

  /**
   * The counter of refusals takes the given course. Each alert is its name and a listener's method.
   */
  private static Object test(Scrape scrape, String refusals, String... alerts) {
    List<?> input =
        scrape.samples().entrySet().stream()
            .filter(
                sample ->
                    !sample.getKey().contains("_delivery_")
                        && !sample.getKey().contains("_publication_"))
            .map(
                sample -> {
                  boolean ages = sample.getKey().contains("_age_") && sample.getValue() > 0;
                  String course =
                      sample.getKey().contains("_refusals_")
                          ? refusals
                          : ages ? "%s+60x30" : "%s+0x30";
                  return Map.of(
                      "series", sample.getKey(), "values", course.formatted(sample.getValue()));
                })
            .toList();
    List<?> expected =
        Stream.of(alerts)
            .map(
                alert ->
                    Map.of(
                        "labels",
                        "{alertname='Eventweaver%s', eventweaver_listener='store.Listeners#%s'}"
                            .formatted((Object[]) alert.split(" ", 2)),
                        "value",
                        1))
            .toList();
    return Map.of(
        "interval",
        "1m",
        "input_series",
        input,
        "promql_expr_test",
        List.of(Map.of("expr", FIRING, "eval_time", "30m", "exp_samples", expected)));
  }
}
