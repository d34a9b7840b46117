package dev.eventweaver.testing;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A trace file, read without any of the agent's code. */
public record Trace(List<Entry> entries) {
  /** One line. */
  public record Entry(Map<String, Object> fields) {
    /** The field as text, or null if it is absent. */
    public String get(String field) {
      return Objects.toString(fields.get(field), null);
    }
  }

  public static Trace read(Path file) {
    try {
      List<Entry> entries = new ArrayList<>();
      for (String line : Files.readAllLines(file)) {
        entries.add(new Entry(JSON.std.mapFrom(line)));
      }
      return new Trace(entries);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public List<Entry> ofType(String type) {
    return entries.stream().filter(entry -> type.equals(entry.get("type"))).toList();
  }

  /** The publications of events whose class name ends like this. */
  public List<Entry> publications(String eventEnding) {
    return ofType("publish").stream()
        .filter(entry -> entry.get("event").endsWith(eventEnding))
        .toList();
  }

  /** The deliveries to listeners whose name ends like this. */
  public List<Entry> deliveries(String listenerEnding) {
    return ofType("delivery").stream()
        .filter(entry -> entry.get("listener").endsWith(listenerEnding))
        .toList();
  }

  /** The entry that another names as its parent, or null if it names none. */
  public Entry parentOf(Entry child) {
    String parent = child.get("parent");
    return parent == null
        ? null
        : entries.stream()
            .filter(entry -> parent.equals(entry.get("id")))
            .findFirst()
            .orElseThrow();
  }
}
