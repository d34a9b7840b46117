package dev.eventweaver.agent.support.log;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Makes names and messages from the application safe to print. */
public final class Text {
  private static final int MAX_MESSAGE = 2_000;
  private static final int MAX_FRAMES = 40;
  private static final int MAX_CAUSES = 8;

  private Text() {}

  /** Escapes whatever could break a line, steer a terminal or reverse the reading direction. */
  public static String plain(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> out.append("\\n");
        case '\r' -> out.append("\\r");
        case '\t' -> out.append("\\t");
        default -> {
          if (isUnsafe(c)) {
            out.append("\\u").append(HexFormat.of().toHexDigits(c));
          } else {
            out.append(c);
          }
        }
      }
    }
    return out.toString();
  }

  /** The same in ASCII alone, which a database of any character set can hold. */
  public static String ascii(String text) {
    StringBuilder out = new StringBuilder(text.length());
    plain(text)
        .chars()
        .forEach(
            c ->
                out.append(
                    c < 0x80
                        ? String.valueOf((char) c)
                        : "\\u" + HexFormat.of().toHexDigits((char) c)));
    return out.toString();
  }

  private static boolean isUnsafe(char c) {
    return Character.isISOControl(c)
        || (c >= 0x2028 && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }

  /** UTF-16 shows in its byte-order mark, or in the zero half of an ASCII first character. */
  public static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return StandardCharsets.UTF_8;
    }
    if (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)) {
      return StandardCharsets.UTF_16BE;
    }
    if (bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe)) {
      return StandardCharsets.UTF_16LE;
    }
    return StandardCharsets.UTF_8;
  }

  /** Shortens a text to at most about this many characters. */
  public static String clip(String text, int length) {
    return text.length() <= length ? text : text.substring(0, length) + "...";
  }

  /** The class and message of a throwable, unescaped. Survives a {@code getMessage} that throws. */
  public static String describe(Throwable thrown) {
    String type = thrown.getClass().getName();
    try {
      String message = thrown.getMessage();
      return message == null ? type : type + ": " + clip(message, MAX_MESSAGE);
    } catch (RuntimeException e) {
      return type;
    }
  }

  /** A duration as people read it: {@code 850 ns}, {@code 12.4 ms}, {@code 3.0 s}. */
  public static String duration(long nanos) {
    if (nanos < 1_000) {
      return nanos + " ns";
    }
    if (nanos < 1_000_000) {
      return tenths(nanos / 100) + " us";
    }
    return nanos < 1_000_000_000
        ? tenths(nanos / 100_000) + " ms"
        : tenths(nanos / 100_000_000) + " s";
  }

  private static String tenths(long value) {
    return value / 10 + "." + value % 10;
  }

  /** A count with its noun: {@code 1 delivery}, {@code 2 deliveries}. */
  public static String count(long count, String one, String many) {
    return count + " " + (count == 1 ? one : many);
  }

  /** A bounded, escaped stack trace whose lines are all indented, so none passes for a log line. */
  static String stackTrace(Throwable thrown) {
    StringBuilder out = new StringBuilder();
    Throwable cause = thrown;
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++, cause = cause.getCause()) {
      if (depth > 0) {
        out.append(System.lineSeparator()).append("\tCaused by: ").append(plain(describe(cause)));
      }
      StackTraceElement[] frames = cause.getStackTrace();
      for (int i = 0; i < Math.min(frames.length, MAX_FRAMES); i++) {
        out.append(System.lineSeparator()).append("\tat ").append(plain(frames[i].toString()));
      }
    }
    return out.toString();
  }
}
