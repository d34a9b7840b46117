package bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A Markdown file with the table in it, of which a run fills in one JDK's column. */
record Page(Path file, String column) {
  /** Fails before anything is measured, if the results would have no place. */
  void check(List<Row> rows) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException("There is no file " + file + ".");
    }
    List<String> lines = Files.readAllLines(file);
    columnIn(lines);
    rows.forEach(row -> lineOf(row, lines));
  }

  void fill(Map<Row, String> results) throws IOException {
    List<String> lines = new ArrayList<>(Files.readAllLines(file));
    int index = columnIn(lines);
    results.forEach(
        (row, result) -> {
          int at = lineOf(row, lines);
          String[] cells = lines.get(at).split("\\|", -1);
          cells[index] = " " + result + " ";
          lines.set(at, String.join("|", cells));
        });
    Files.write(file, lines);
  }

  private int columnIn(List<String> lines) {
    for (String line : lines) {
      int index = List.of(line.split("\\|", -1)).indexOf(" " + column + " ");
      if (line.startsWith(Row.HEADER) && index >= 0) {
        return index;
      }
    }
    throw new IllegalArgumentException("Add a column \"" + column + "\" to " + file + ".");
  }

  private int lineOf(Row row, List<String> lines) {
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).startsWith(row.head())) {
        return i;
      }
    }
    throw new IllegalArgumentException("Add this row to " + file + ": " + row.head());
  }
}
