package dev.eventweaver.agent.control.cli;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a time as the commands print one: {@code 250us}, {@code 1.5 ms}, {@code 2s}. */
final class Time implements ITypeConverter<Duration> {
  private static final Pattern FORM = Pattern.compile("(\\d{1,7}(?:\\.\\d{1,9})?) ?([a-z]+)");
  private static final Map<String, Long> NANOS =
      Map.of(
          "ns",
          1L,
          "us",
          1_000L,
          "ms",
          1_000_000L,
          "s",
          1_000_000_000L,
          "m",
          60_000_000_000L,
          "min",
          60_000_000_000L,
          "h",
          3_600_000_000_000L,
          "d",
          86_400_000_000_000L);

  @Override
  public Duration convert(String typed) {
    Matcher parts = FORM.matcher(typed.strip().toLowerCase(Locale.ROOT));
    Long unit = parts.matches() ? NANOS.get(parts.group(2)) : null;
    if (unit == null) {
      throw new TypeConversionException(
          typed + " is no time. Give one with its unit, such as 500us, 20ms, 2s, 5m, 3h or 7d.");
    }
    BigInteger nanos =
        new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unit)).toBigInteger();
    if (nanos.bitLength() >= Long.SIZE - 1) {
      throw new TypeConversionException(
          typed + " is too long. Give a time of under a hundred years.");
    }
    return Duration.ofNanos(nanos.longValue());
  }
}
