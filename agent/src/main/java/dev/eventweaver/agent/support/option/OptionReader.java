package dev.eventweaver.agent.support.option;

import dev.eventweaver.agent.support.log.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The settings from one place, read as people type them, and what was wrong there. */
final class OptionReader {
  static final int MAX_LINE = 8_192;
  private static final int MAX_PROBLEMS = 20;

  final List<Setting> settings = new ArrayList<>();
  private final List<String> problems;

  /** Whether the values have been through a reader already, and are meant as they stand. */
  private final boolean literal;

  OptionReader(List<String> problems) {
    this(problems, false);
  }

  OptionReader(List<String> problems, boolean literal) {
    this.literal = literal;
    this.problems = problems;
  }

  /** Reads {@code key=value,key=value}. */
  void readArgument(String argument) {
    String unwrapped = argument.strip();
    // Some launchers pass on the quotes that were meant for a shell.
    if (closingQuote(unwrapped, 0) == unwrapped.length() - 1) {
      unwrapped = unquote(unwrapped);
    }
    Deque<String> pieces = splitAtCommas(unwrapped);
    while (!pieces.isEmpty()) {
      String piece = pieces.remove();
      int equals = piece.indexOf('=');
      Key key = equals < 0 ? null : Key.named(piece.substring(0, equals).strip());
      readPair(
          key == null
              ? piece
              : piece.substring(0, equals + 1) + value(key, piece.substring(equals + 1), pieces),
          "the agent's argument");
    }
  }

  /** Reads a property or variable. It cannot repeat, so its value may be a list. */
  void readVariable(String name, String values, String where) {
    Key key = key(name, where);
    if (key != null && !values.isBlank()) {
      addAll(key, values, where);
    }
  }

  private void addAll(Key key, String values, String where) {
    Deque<String> pieces = splitAtCommas(values);
    while (!pieces.isEmpty()) {
      add(key, value(key, pieces.remove(), pieces), where);
    }
  }

  /** Reads one {@code key=value}; a blank is nothing. */
  void readPair(String pair, String where) {
    if (pair.isBlank()) {
      return;
    }
    int equals = pair.indexOf('=');
    if (equals < 0) {
      String typed = pair.strip();
      complain(
          quoted(typed)
              + " in "
              + where
              + " is not key=value and is ignored. The nearest key is "
              + Key.nearest(typed.split("[\\s:]", 2)[0])
              + "; repeat a key to give it several values.");
      return;
    }
    Key key = key(pair.substring(0, equals).strip(), where);
    if (key == null) {
      return;
    }
    // A comma may be part of a path, but not of a name.
    if (!literal && (key.kind == ValueKind.PATTERN || key.kind == ValueKind.PACKAGE)) {
      addAll(key, trim(pair.substring(equals + 1)), where);
    } else {
      add(key, pair.substring(equals + 1), where);
    }
  }

  void complain(String problem) {
    if (problems.size() < MAX_PROBLEMS) {
      problems.add(problem);
    } else if (problems.size() == MAX_PROBLEMS) {
      problems.add("There are more problems with the options; mend these first.");
    }
  }

  private @Nullable Key key(String name, String where) {
    Key key = Key.named(name);
    if (key == null) {
      complain(
          "Unknown option "
              + quoted(name)
              + " in "
              + where
              + " is ignored. Did you mean "
              + Key.nearest(name)
              + "?");
    }
    return key;
  }

  private void add(Key key, String typed, String where) {
    if (typed.length() > MAX_LINE) {
      complain(
          "The value of "
              + key
              + " in "
              + where
              + " is over "
              + MAX_LINE
              + " characters and is ignored. Shorten it.");
      return;
    }
    String value = unquote(trim(typed));
    String normal = key.kind.normalize(value);
    if (isQuote(value, 0)) {
      complain(
          "The value of "
              + key
              + " in "
              + where
              + " has an unmatched quote and is ignored. Put one quote at each end.");
    } else if (!literal
        && key.kind == ValueKind.PATTERN
        && !isQuote(trim(typed), 0)
        && isSeveral(value)) {
      complain(
          "Option "
              + quoted(key + "=" + value)
              + " in "
              + where
              + " is ignored, as it reads like several. Separate options with commas, or in a file give each a line. Quote a pattern that is meant as it stands.");
    } else if ((key == Key.KEY || key == Key.CARRY) && value.contains(",")) {
      // These hold Java names, so even in quotes a comma makes a list.
      for (String part : value.split(",", -1)) {
        add(key, part, where);
      }
    } else if (normal == null) {
      complain(
          "Option "
              + quoted(key + "=" + value)
              + " in "
              + where
              + " is ignored. "
              + key.kind.remedy(value));
    } else {
      settings.add(new Setting(key, normal));
    }
  }

  /** Taken as one pattern, a run of options would silently match nothing. */
  private static boolean isSeveral(String pattern) {
    return pattern.contains("=") || pattern.contains(";");
  }

  /** Takes back the pieces that commas in an unquoted path split off, if that makes it whole. */
  private static String value(Key key, String start, Deque<String> pieces) {
    String joined = start;
    Iterator<String> rest = pieces.iterator();
    int taken = 0;
    while (!key.kind.isWhole(unquote(trim(joined)))) {
      String next = rest.hasNext() && joined.length() <= MAX_LINE ? rest.next() : null;
      if (next == null || next.contains("=")) {
        return start;
      }
      joined += "," + next;
      taken++;
    }
    for (; taken > 0; taken--) {
      pieces.remove();
    }
    return joined;
  }

  /** A quote protects commas only where it opens a value, so an apostrophe in a path is plain. */
  private static Deque<String> splitAtCommas(String text) {
    Deque<String> pieces = new ArrayDeque<>();
    int start = 0;
    boolean atValue = true;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == ',') {
        pieces.add(text.substring(start, i));
        start = i + 1;
      } else if (atValue) {
        i = Math.max(i, closingQuote(text, i));
      }
      atValue = c == ',' || c == '=' || (atValue && c == ' ');
    }
    pieces.add(text.substring(start));
    return pieces;
  }

  /** Strips the no-break spaces of pasted text along with ordinary ones. */
  static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isSpace(text.charAt(start))) {
      start++;
    }
    while (end > start && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }

  private static String unquote(String value) {
    int close = closingQuote(value, 0);
    return close > 0 && close == value.length() - 1 ? value.substring(1, close) : value;
  }

  /** Where the quote that opens here closes, or -1. */
  static int closingQuote(String text, int open) {
    if (!isQuote(text, open)) {
      return -1;
    }
    char quote = text.charAt(open);
    return text.indexOf(quote == '“' ? '”' : quote, open + 1);
  }

  private static boolean isQuote(String text, int at) {
    return at < text.length() && "\"'“".indexOf(text.charAt(at)) >= 0;
  }

  private static String quoted(String text) {
    return "\"" + Text.clip(text, 200) + "\"";
  }
}
