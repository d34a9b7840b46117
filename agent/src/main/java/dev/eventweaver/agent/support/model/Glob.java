package dev.eventweaver.agent.support.model;

/** A pattern in which {@code *} stands for any run of characters. It matches in linear time. */
public final class Glob {
  private final String source;
  private final String[] parts;
  private final int[][] borders;

  public Glob(String source) {
    this.source = source;
    parts = source.split("\\*", -1);
    borders = new int[parts.length][];
    for (int i = 0; i < parts.length; i++) {
      borders[i] = borders(parts[i]);
    }
  }

  public boolean matches(String text) {
    if (parts.length == 1) {
      return source.equals(text);
    }
    String last = parts[parts.length - 1];
    int from = parts[0].length();
    int end = text.length() - last.length();
    if (from > end || !text.startsWith(parts[0]) || !text.endsWith(last)) {
      return false;
    }
    // Taking each middle part at its earliest place leaves the most room for the rest.
    for (int i = 1; i < parts.length - 1 && from >= 0; i++) {
      from = endOfFirst(parts[i], borders[i], text, from, end);
    }
    return from >= 0;
  }

  /** Whether it matches the listener's name or class. */
  public boolean matches(ListenerInfo listener) {
    return matches(listener.name()) || matches(listener.className());
  }

  /** Knuth-Morris-Pratt, because {@code String.indexOf} is quadratic at worst. */
  private static int endOfFirst(String part, int[] borders, String text, int from, int end) {
    int at = from;
    for (int matched = 0; matched < part.length(); at++) {
      if (at == end) {
        return -1;
      }
      matched = extend(part, borders, matched, text.charAt(at));
    }
    return at;
  }

  /** For each prefix, the length of the longest shorter prefix that it ends with. */
  private static int[] borders(String part) {
    int[] borders = new int[part.length()];
    for (int i = 1; i < part.length(); i++) {
      borders[i] = extend(part, borders, borders[i - 1], part.charAt(i));
    }
    return borders;
  }

  private static int extend(String part, int[] borders, int matched, char next) {
    int length = matched;
    while (length > 0 && part.charAt(length) != next) {
      length = borders[length - 1];
    }
    return part.charAt(length) == next ? length + 1 : 0;
  }

  @Override
  public String toString() {
    return source;
  }
}
