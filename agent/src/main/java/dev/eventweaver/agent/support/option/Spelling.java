package dev.eventweaver.agent.support.option;

import dev.eventweaver.agent.support.log.Text;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Finds what a mistyped word was meant to be. */
public final class Spelling {
  /** Longer than every candidate, and short enough to keep the comparison instant. */
  private static final int MAX_LENGTH = 40;

  private Spelling() {}

  /** The candidates are in lower case, and there is at least one. */
  public static String nearest(String word, List<String> candidates) {
    String typed = Text.clip(word, MAX_LENGTH).toLowerCase(Locale.ROOT);
    return Collections.min(candidates, Comparator.comparingInt(each -> distance(typed, each)));
  }

  /** Edits between two words, where swapping neighbours is one edit. */
  static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replace = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replace, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }
}
