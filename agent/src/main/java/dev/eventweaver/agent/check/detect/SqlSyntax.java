package dev.eventweaver.agent.check.detect;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a database splits a text into words. They differ in what is a comment and what a literal. */
enum SqlSyntax {
  POSTGRESQL,
  MYSQL,
  H2,
  OTHER;

  static final String LITERAL = "'";

  /** Begins a name of which some part was quoted. */
  static final String QUOTED = "\"";

  /** Stands for a literal, name or comment that does not end. */
  static final String OPEN = "''";

  private static final Pattern DOLLARS = Pattern.compile("\\$(\\p{L}\\w*|_\\w*)?\\$");
  private static final Pattern EXECUTED_COMMENT = Pattern.compile("/\\*M?!\\d*");

  /** Takes an object of the driver itself. */
  static SqlSyntax of(Object driver) {
    String name = driver.getClass().getName();
    if (name.startsWith("com.mysql.") || name.startsWith("org.mariadb.")) {
      return MYSQL;
    }
    return name.startsWith("org.postgresql.")
        ? POSTGRESQL
        : name.startsWith("org.h2.") ? H2 : OTHER;
  }

  /**
   * Names with their qualifiers, in lower case unless quoted, and single signs.
   *
   * @param backslashes whether those escape a quote, which a setting of the server decides
   */
  List<String> words(String text, boolean backslashes) {
    List<String> words = new ArrayList<>();
    for (int i = 0, end; i < text.length(); i = end) {
      end = afterComment(text, i);
      if (end == i) {
        end = afterLiteral(text, i, backslashes);
        if (end != i) {
          words.add(LITERAL);
        }
      }
      if (end == i) {
        end = addName(text, i, words);
      }
      if (end < 0) {
        words.add(OPEN);
        break;
      }
    }
    return words;
  }

  // Each of these returns the end, the start if there is no such thing there, or -1 if it does not
  // end.

  private int afterComment(String text, int at) {
    boolean dashes =
        text.startsWith("--", at)
            && (this != MYSQL || at + 2 == text.length() || text.charAt(at + 2) <= ' ');
    if (dashes
        || (this == MYSQL && text.charAt(at) == '#')
        || (this == H2 && text.startsWith("//", at))) {
      int end = at;
      while (end < text.length()
          && text.charAt(end) != '\n'
          && (this == MYSQL || text.charAt(end) != '\r')) {
        end++;
      }
      return end;
    }
    if (!text.startsWith("/*", at)) {
      return at;
    }
    Matcher executed = EXECUTED_COMMENT.matcher(text).region(at, text.length());
    if (this == MYSQL && executed.lookingAt()) {
      return executed.end();
    }
    for (int i = at + 2, depth = 1; i < text.length(); i++) {
      if (text.startsWith("*/", i)) {
        i++;
        if (--depth == 0) {
          return i + 1;
        }
      } else if (text.startsWith("/*", i) && (this == POSTGRESQL || this == H2)) {
        i++;
        depth++;
      }
    }
    return -1;
  }

  private int afterLiteral(String text, int at, boolean backslashes) {
    if (text.charAt(at) == '$' && (this == POSTGRESQL || this == H2)) {
      Matcher tag = DOLLARS.matcher(text).region(at, text.length());
      if (tag.lookingAt()) {
        int closing = text.indexOf(tag.group(), tag.end());
        return closing < 0 ? -1 : closing + tag.group().length();
      }
    }
    return text.charAt(at) == '\'' ? afterQuote(text, at, '\'', backslashes) : at;
  }

  private static int afterQuote(String text, int at, char closing, boolean backslashes) {
    for (int i = at + 1; i < text.length(); i++) {
      if (text.charAt(i) == closing) {
        return i + 1;
      } else if (backslashes && text.charAt(i) == '\\') {
        i++;
      }
    }
    return -1;
  }

  private int addName(String text, int at, List<String> words) {
    StringBuilder name = new StringBuilder();
    boolean quoted = false;
    int end = at;
    while (end < text.length()) {
      char c = text.charAt(end);
      boolean startsPart = end == at || text.charAt(end - 1) == '.';
      if (startsPart && (c == '"' || c == '`' || (c == '[' && this == OTHER))) {
        int after = afterQuote(text, end, c == '[' ? ']' : c, false);
        // MySQL takes double quotes for a literal, in which a backslash may hide the end.
        if (after < 0 || (this == MYSQL && text.charAt(after - 2) == '\\')) {
          return -1;
        }
        name.append(text, end + 1, after - 1);
        quoted = true;
        end = after;
      } else if (c == '.' || (isNamePart(c) && (startsPart || isNamePart(text.charAt(end - 1))))) {
        name.append(Character.toLowerCase(c));
        end++;
      } else {
        break;
      }
    }
    if (end > at) {
      words.add(quoted ? QUOTED + name : name.toString());
    } else if (!Character.isWhitespace(text.charAt(end++))) {
      words.add(text.substring(at, end));
    }
    return end;
  }

  /** An at sign is an operator in PostgreSQL, and elsewhere begins a variable. */
  private boolean isNamePart(char c) {
    return Character.isLetterOrDigit(c)
        || c == '_'
        || c == '$'
        || (c == '@' && this != POSTGRESQL)
        || (c == '#' && this == OTHER);
  }
}
