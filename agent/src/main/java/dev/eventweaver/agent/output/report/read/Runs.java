package dev.eventweaver.agent.output.report.read;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The runs among the files and folders that a user names.
 *
 * @param newest the newest file of each run
 * @param files those with their earlier parts
 */
public record Runs(List<Path> newest, List<Path> files) {
  /** A pattern in a shell names the earlier parts too, and those must not count as runs. */
  public static Runs among(List<Path> named) throws IOException {
    Map<Path, Path> byRealPath = new LinkedHashMap<>();
    Set<Path> earlierParts = new HashSet<>();
    List<Path> files = new ArrayList<>();
    for (Path path : named) {
      for (Path file : Files.isDirectory(path) ? tracesIn(path) : List.of(path)) {
        try (Trace trace = new Trace(file, done -> {})) {
          List<Path> parts = trace.files();
          files.addAll(parts);
          byRealPath.putIfAbsent(file.toRealPath(), file);
          for (Path part : parts.subList(0, parts.size() - 1)) {
            earlierParts.add(part.toRealPath());
          }
        }
      }
    }
    byRealPath.keySet().removeAll(earlierParts);
    return new Runs(List.copyOf(byRealPath.values()), files);
  }

  private static List<Path> tracesIn(Path folder) throws IOException {
    if (!Files.isReadable(folder)) {
      throw new TraceException("This user may not read " + folder + ". Run as the folder's owner.");
    }
    try (Stream<Path> entries = Files.list(folder)) {
      List<Path> traces =
          entries
              .filter(entry -> entry.toString().toLowerCase(Locale.ROOT).endsWith(".jsonl"))
              .sorted()
              .toList();
      if (traces.isEmpty()) {
        throw new TraceException(
            folder
                + " is a folder with no .jsonl file. Give a file that trace=FILE.jsonl wrote, or its folder.");
      }
      return traces;
    }
  }
}
