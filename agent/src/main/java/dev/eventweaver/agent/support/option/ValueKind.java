package dev.eventweaver.agent.support.option;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The forms that an option's value takes. */
enum ValueKind {
  PATTERN("a pattern such as shop.Mailer#* or *OrderPlaced"),
  PACKAGE("a package or class name such as com.acme.shop"),
  SINK("log, jfr, otel, off or a file name that ends in .jsonl"),
  PAGE("a file name that ends in .html"),
  JAR("a file name that ends in .jar"),
  FILE("a file name"),
  COUNT("a whole number from 1 to 10000000"),
  DURATION("a time with its unit, such as 500ms, 30s or 2m"),
  LONG_DURATION("a time of at least 100ms with its unit, such as 15s or 2m"),
  SIZE("a size of at least 64kb with its unit, such as 500kb, 100mb or 2gb"),
  FRACTION("a share from 0 to 1, such as 0.1 or 10%"),
  FLAG("on or off");

  private static final List<String> SINKS = List.of("log", "jfr", "otel", "off");
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L);
  private static final Map<String, Long> BYTES =
      Map.of(
          "kb", 1L << 10, "k", 1L << 10, "mb", 1L << 20, "m", 1L << 20, "gb", 1L << 30, "g",
          1L << 30);

  private final String expected;

  ValueKind(String expected) {
    this.expected = expected;
  }

  /** The value in its one internal spelling, or null if it is not of this kind. */
  @Nullable String normalize(String value) {
    String word = value.toLowerCase(Locale.ROOT);
    return switch (this) {
      case PATTERN -> value.isEmpty() ? null : value;
      case PACKAGE ->
          javaName(value.endsWith(".*") ? value.substring(0, value.length() - 2) : value);
      case SINK ->
          SINKS.contains(word) ? word : word.equals("none") ? "off" : file(value, ".jsonl");
      case PAGE -> file(value, word.endsWith(".htm") ? ".htm" : ".html");
      case JAR -> file(value, ".jar");
      case FILE -> file(value, "");
      case COUNT -> amount(word, Map.of("", 1L), 1, 10_000_000);
      case DURATION -> word.equals("0") ? "0" : amount(word, MILLIS, 0, 86_400_000);
      case LONG_DURATION -> amount(word, MILLIS, 100, 86_400_000);
      case SIZE -> amount(word, BYTES, 64 << 10, Long.MAX_VALUE);
      case FRACTION -> fraction(word);
      case FLAG ->
          switch (word) {
            case "on", "true", "yes", "1" -> "true";
            case "off", "false", "no", "0" -> "false";
            default -> null;
          };
    };
  }

  /** Turns an internal spelling back into one that users write, with paths made absolute. */
  String portable(String value) {
    return switch (this) {
      case SINK, PAGE, JAR, FILE ->
          this == SINK && SINKS.contains(value)
              ? value
              : Path.of(value).toAbsolutePath().toString();
      case DURATION, LONG_DURATION -> value + "ms";
      case SIZE -> {
        long bytes = Long.parseLong(value);
        String unit = bytes % (1 << 30) == 0 ? "gb" : bytes % (1 << 20) == 0 ? "mb" : "kb";
        yield bytes / BYTES.getOrDefault(unit, 1L) + unit;
      }
      default -> value;
    };
  }

  /** What to write instead of a value that {@link #normalize} refused. */
  String remedy(String value) {
    if (isFile() && !value.chars().allMatch(c -> c < 128) && file(value, "") == null) {
      return "This JVM's locale cannot spell that file name. Start it with LANG=C.UTF-8, or use an ASCII name.";
    }
    boolean keyword =
        this == SINK && !value.isEmpty() && !value.contains(".") && value.length() < 8;
    return "Give "
        + expected
        + (keyword ? "; the nearest is " + Spelling.nearest(value, SINKS) : "")
        + ".";
  }

  private boolean isFile() {
    return this == SINK || this == PAGE || this == JAR || this == FILE;
  }

  /** Whether this is a whole value, and not the part of a path that comes before a comma in it. */
  boolean isWhole(String value) {
    return switch (this) {
      case SINK, PAGE, JAR -> normalize(value) != null;
      case FILE -> {
        String name = normalize(value);
        yield name != null && new File(name).exists();
      }
      default -> true;
    };
  }

  private static @Nullable String javaName(String value) {
    for (String part : value.split("\\.", -1)) {
      if (part.isEmpty() || !part.codePoints().allMatch(Character::isJavaIdentifierPart)) {
        return null;
      }
    }
    return value;
  }

  private static @Nullable String file(String value, String ending) {
    try {
      Path name = Path.of(value).getFileName();
      boolean fits = name != null && name.toString().toLowerCase(Locale.ROOT).endsWith(ending);
      if (!fits || value.isEmpty()) {
        return null;
      }
      // No shell expands a tilde in the middle of an argument, or in a file.
      return value.startsWith("~/") ? System.getProperty("user.home") + value.substring(1) : value;
    } catch (InvalidPathException e) {
      return null;
    }
  }

  private static @Nullable String amount(String word, Map<String, Long> units, long min, long max) {
    int digits = 0;
    while (digits < word.length() && word.charAt(digits) >= '0' && word.charAt(digits) <= '9') {
      digits++;
    }
    Long unit = units.get(word.substring(digits).strip());
    if (digits == 0 || digits > 9 || unit == null) {
      return null;
    }
    long amount = Long.parseLong(word.substring(0, digits)) * unit;
    return amount < min || amount > max ? null : Long.toString(amount);
  }

  private static @Nullable String fraction(String word) {
    boolean percent = word.endsWith("%");
    String number = word.substring(0, word.length() - (percent ? 1 : 0)).strip();
    if (number.endsWith("d") || number.endsWith("f")) {
      return null;
    }
    try {
      // Not BigDecimal, whose first use on Java 25 fixes the size of the common pool.
      double share = Double.parseDouble(number) / (percent ? 100 : 1);
      return share >= 0 && share <= 1 ? Double.toString(share) : null;
    } catch (NumberFormatException e) {
      return null;
    }
  }
}
