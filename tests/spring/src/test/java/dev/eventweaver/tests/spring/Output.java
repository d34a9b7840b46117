package dev.eventweaver.tests.spring;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads what the applications and the command line print. */
final class Output {
  private Output() {}

  /** An application's steps, in order. */
  static List<String> steps(Result result) {
    return result.out().stream().filter(line -> line.startsWith("> ")).toList();
  }

  /** The notes of one step. */
  static List<String> step(Result result, String name) {
    return notes(
        steps(result).stream()
            .filter(line -> line.startsWith("> " + name + ": "))
            .findFirst()
            .orElseThrow(() -> new AssertionError("No step " + name + " in\n" + result)));
  }

  /** Has a waiting application take one more step. */
  static List<String> step(Child application, String name) {
    application.send(name);
    return notes(application.await("> " + name + ": "));
  }

  private static List<String> notes(String line) {
    String notes = line.substring(line.indexOf(": ") + 2);
    return notes.isEmpty() ? List.of() : List.of(notes.split(", "));
  }

  /** What the agent logged. */
  static List<String> agentLines(Result result) {
    return result.errors(" eventweaver - ");
  }

  /** Runs a command, and returns the chosen fields of each listener in its answer, as one text. */
  static List<String> listeners(List<String> fields, String... command) {
    String[] arguments =
        Stream.concat(Stream.of(command), Stream.of("--json")).toArray(String[]::new);
    try {
      Object rows =
          JSON.std.mapFrom(Jvm.onCurrentJdk().cli(arguments).succeeded().stdout()).get("listeners");
      return ((List<?>) rows).stream().map(row -> join((Map<?, ?>) row, fields)).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<String> why(Child application, String event) {
    return listeners(List.of("listener", "hears", "reason"), "why", application.pid(), event);
  }

  /** The chosen fields of each entry, as one text. */
  static List<String> fields(List<Trace.Entry> entries, String... fields) {
    return entries.stream().map(entry -> join(entry.fields(), List.of(fields))).toList();
  }

  private static String join(Map<?, ?> row, List<String> fields) {
    return fields.stream()
        .map(row::get)
        .filter(Objects::nonNull)
        .map(Object::toString)
        .collect(Collectors.joining(" | "));
  }
}
