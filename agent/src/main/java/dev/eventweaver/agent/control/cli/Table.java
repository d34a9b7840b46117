package dev.eventweaver.agent.control.cli;

import dev.eventweaver.agent.support.log.Terminal;
import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Rows in aligned columns. */
final class Table {
  private final List<List<String>> rows = new ArrayList<>();
  private final int[] widths;
  private final boolean[] numeric;

  /** A heading that starts with {@code >} aligns its column to the right. */
  Table(String... headings) {
    widths = new int[headings.length];
    numeric = new boolean[headings.length];
    for (int i = 0; i < headings.length; i++) {
      numeric[i] = headings[i].startsWith(">");
    }
    add(Arrays.stream(headings).map(heading -> heading.replace(">", "")).toArray());
  }

  void add(Object... cells) {
    List<String> row = Arrays.stream(cells).map(cell -> Text.plain(cell.toString())).toList();
    for (int i = 0; i < row.size(); i++) {
      widths[i] = Math.max(widths[i], row.get(i).length());
    }
    rows.add(row);
  }

  void print() {
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        String padding = " ".repeat(widths[i] - row.get(i).length());
        line.append(numeric[i] ? padding + row.get(i) : row.get(i) + padding).append("  ");
      }
      Terminal.print(line.toString().stripTrailing());
    }
  }
}
