package dev.eventweaver.tests.check;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/** What a check found, by the listener's method. */
record Verdicts(Map<String, Map<String, Object>> rows, List<String> rules) {
  /** Starts the command, and waits until it watches. It runs until it is terminated. */
  static Child startCheck(Child target, String... more) {
    List<String> command = new ArrayList<>(List.of("-jar", Project.AGENT.toString()));
    command.addAll(List.of("check", target.pid(), "--for", "10m"));
    command.addAll(List.of(more));
    Child check = Jvm.onCurrentJdk().start(command.toArray(String[]::new));
    check.awaitError("Checking for");
    return check;
  }

  @SuppressWarnings("unchecked")
  static Verdicts of(Result command) throws IOException {
    assertThat(command.out()).as(command.toString()).hasSize(1);
    Map<String, Object> json = JSON.std.mapFrom(command.stdout());
    return new Verdicts(
        byMethod((List<Map<String, Object>>) json.get("listeners")),
        (List<String>) json.get("rules"));
  }

  static Verdicts of(Path trace) {
    return new Verdicts(
        byMethod(Trace.read(trace).ofType("check").stream().map(Trace.Entry::fields).toList()),
        List.of());
  }

  private static Map<String, Map<String, Object>> byMethod(List<Map<String, Object>> listeners) {
    Map<String, Map<String, Object>> rows = new TreeMap<>();
    for (Map<String, Object> row : listeners) {
      String method = row.get("listener").toString().replaceAll(".*#", "");
      rows.put(method.equals("overloaded") ? method + row.get("signature") : method, row);
    }
    return rows;
  }

  /** One line for each listener: its method, its verdict and the kinds of its hazards. */
  List<String> summary() {
    List<String> lines = new ArrayList<>();
    rows.forEach(
        (method, row) -> {
          TreeSet<String> kinds = new TreeSet<>();
          hazards(method).forEach(hazard -> kinds.add(hazard.get("kind").toString()));
          lines.add((method + " " + row.get("verdict") + " " + String.join(" ", kinds)).strip());
        });
    return lines;
  }

  @SuppressWarnings("unchecked")
  List<Map<String, Object>> hazards(String method) {
    return (List<Map<String, Object>>) rows.get(method).get("hazards");
  }

  /** One line for each fault: its listener's method, its kind and its rules. */
  @SuppressWarnings("unchecked")
  List<String> faults() {
    List<String> lines = new ArrayList<>();
    rows.forEach(
        (method, row) ->
            ((List<Map<String, Object>>) row.get("faults"))
                .forEach(
                    fault ->
                        lines.add(
                            method
                                + " "
                                + fault.get("kind")
                                + " "
                                + fault.get("rules").toString().replaceAll("=[\\w.]+#", "="))));
    return lines;
  }

  /** A field of a listener's row, as text. */
  String get(String method, String field) {
    return String.valueOf(rows.get(method).get(field));
  }
}
