package dev.eventweaver.tests.control;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs commands against one process that a test started. */
record Operator(Jdk jdk, Child target) {
  Operator(Child target) {
    this(Jdk.current(), target);
  }

  Child start(String command, String... arguments) {
    return Jvm.on(jdk)
        .start(
            Stream.concat(
                    Stream.of("-jar", Project.AGENT.toString(), command, target.pid()),
                    Stream.of(arguments))
                .toArray(String[]::new));
  }

  Result run(String command, String... arguments) {
    return start(command, arguments).finish();
  }

  /** Gives the fixture a line, and waits until it is done with it. */
  void tell(String line) {
    target.send(line);
    target.await("done " + line);
  }

  /** The objects in one list of a command's JSON output. */
  static List<Map<String, Object>> rows(Result result, String list) throws IOException {
    assertThat(result.out()).as(result.toString()).hasSize(1);
    return rows(result.stdout(), list);
  }

  @SuppressWarnings("unchecked")
  static List<Map<String, Object>> rows(String json, String list) throws IOException {
    return (List<Map<String, Object>>) JSON.std.mapFrom(json).get(list);
  }

  static Map<String, Object> row(List<Map<String, Object>> rows, String field, Object value) {
    return rows.stream()
        .filter(row -> value.toString().equals(String.valueOf(row.get(field))))
        .findFirst()
        .orElseThrow(() -> new AssertionError("No " + field + " " + value + " in " + rows));
  }

  static long number(Map<String, Object> row, String field) {
    return ((Number) row.get(field)).longValue();
  }

  /** Asserts the exit status, and that stderr has these texts and no stack trace. */
  static void assertFails(Result result, int exit, String... texts) {
    assertThat(result.exit()).as(result.toString()).isEqualTo(exit);
    assertThat(result.stderr()).contains(texts).doesNotContain("\tat ");
  }
}
