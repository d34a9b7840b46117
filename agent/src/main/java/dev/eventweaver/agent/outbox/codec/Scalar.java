package dev.eventweaver.agent.outbox.codec;

import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Base64;
import java.util.Currency;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A value of the JDK that is stored as one piece of text. */
@SuppressWarnings("JavaUtilDate") // Events hold what they hold.
record Scalar<T>(Class<T> type, Function<T, String> format, Function<String, T> parse) {
  private static final Map<Class<?>, Scalar<?>> ALL = new HashMap<>();

  /** Their instances are of the JDK's private classes. */
  static final List<Class<?>> ABSTRACT =
      List.of(ZoneId.class, Path.class, Charset.class, TimeZone.class);

  /** These have no equals, or one that asks the network. */
  private static final Set<Class<?>> COMPARED_AS_TEXT =
      Set.of(
          URL.class,
          StringBuilder.class,
          AtomicBoolean.class,
          AtomicInteger.class,
          AtomicLong.class);

  static {
    add(String.class, text -> text);
    add(Character.class, Scalar::character);
    add(Boolean.class, Scalar::truth);
    add(Byte.class, Byte::valueOf);
    add(Short.class, Short::valueOf);
    add(Integer.class, Integer::valueOf);
    add(Long.class, Long::valueOf);
    add(Float.class, Float::valueOf);
    add(Double.class, Double::valueOf);
    add(BigInteger.class, BigInteger::new);
    add(BigDecimal.class, BigDecimal::new);
    add(UUID.class, UUID::fromString);
    add(URI.class, URI::create);
    add(File.class, File::new);
    add(Path.class, Path::of);
    add(Charset.class, Charset::forName);
    add(Currency.class, Currency::getInstance);
    add(Locale.class, Locale::toLanguageTag, Locale::forLanguageTag);
    add(byte[].class, Base64.getEncoder()::encodeToString, Base64.getDecoder()::decode);
    add(Instant.class, Instant::parse);
    add(TimeZone.class, TimeZone::getID, TimeZone::getTimeZone);
    add(URL.class, Scalar::url);
    add(StringBuilder.class, StringBuilder::new);
    add(AtomicBoolean.class, text -> new AtomicBoolean(truth(text)));
    add(AtomicInteger.class, text -> new AtomicInteger(Integer.parseInt(text)));
    add(AtomicLong.class, text -> new AtomicLong(Long.parseLong(text)));
    add(StackTraceElement.class, Scalar::textOfFrame, Scalar::frame);
    add(Duration.class, Duration::parse);
    add(Period.class, Period::parse);
    add(LocalDate.class, LocalDate::parse);
    add(LocalTime.class, LocalTime::parse);
    add(LocalDateTime.class, LocalDateTime::parse);
    add(OffsetTime.class, OffsetTime::parse);
    add(OffsetDateTime.class, OffsetDateTime::parse);
    add(ZonedDateTime.class, ZonedDateTime::parse);
    add(Year.class, text -> Year.of(Integer.parseInt(text)));
    add(YearMonth.class, YearMonth::parse);
    add(MonthDay.class, MonthDay::parse);
    add(ZoneId.class, ZoneId::of);
    add(ZoneOffset.class, ZoneOffset::of);
    add(Date.class, Scalar::instant, text -> new Date(millis(text)));
    add(java.sql.Date.class, Scalar::instant, text -> new java.sql.Date(millis(text)));
    add(Time.class, Scalar::instant, text -> new Time(millis(text)));
    add(
        Timestamp.class,
        stamp -> stamp.toInstant().toString(),
        text -> Timestamp.from(Instant.parse(text)));
  }

  static @Nullable Scalar<?> of(Class<?> type) {
    Scalar<?> exact = ALL.get(type);
    if (exact != null) {
      return exact;
    }
    for (Class<?> supertype : ABSTRACT) {
      if (supertype.isAssignableFrom(type)) {
        return ALL.get(supertype);
      }
    }
    return null;
  }

  String text(Object value) {
    return format.apply(type.cast(value));
  }

  static Stream<Class<?>> types() {
    return ALL.keySet().stream();
  }

  boolean restores(String text, Object value) {
    Object back = parse.apply(text);
    return COMPARED_AS_TEXT.contains(type)
        ? text(back).equals(text)
        : Objects.deepEquals(value, back);
  }

  /** Whether it matters that two places hold the same one. */
  boolean isMutable() {
    return type == byte[].class
        || Date.class.isAssignableFrom(type)
        || (COMPARED_AS_TEXT.contains(type) && type != URL.class);
  }

  /** Whether release 0.2.0 does not know it. */
  boolean isExtension() {
    return COMPARED_AS_TEXT.contains(type)
        || type == TimeZone.class
        || type == StackTraceElement.class;
  }

  /** Whether JSON has it without quotes. */
  boolean isBare() {
    return type == Boolean.class || Number.class.isAssignableFrom(type);
  }

  private static <T> void add(Class<T> type, Function<String, T> parse) {
    add(type, Object::toString, parse);
  }

  private static <T> void add(
      Class<T> type, Function<T, String> format, Function<String, T> parse) {
    ALL.put(type, new Scalar<>(type, format, parse));
  }

  private static Character character(String text) {
    if (text.length() != 1) {
      throw new IllegalArgumentException("not one character");
    }
    return text.charAt(0);
  }

  private static Boolean truth(String text) {
    if (!text.equals("true") && !text.equals("false")) {
      throw new IllegalArgumentException("neither true nor false");
    }
    return text.equals("true");
  }

  private static String instant(Date date) {
    return Instant.ofEpochMilli(date.getTime()).toString();
  }

  private static long millis(String instant) {
    return Instant.parse(instant).toEpochMilli();
  }

  private static URL url(String text) {
    try {
      return URI.create(text).toURL();
    } catch (MalformedURLException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** No name of a class or a method has a semicolon, but that of a file may. */
  private static String textOfFrame(StackTraceElement frame) {
    return Stream.of(
            frame.getClassLoaderName(),
            frame.getModuleName(),
            frame.getModuleVersion(),
            frame.getClassName(),
            frame.getMethodName(),
            "" + frame.getLineNumber(),
            frame.getFileName())
        .map(part -> part == null ? "" : part)
        .collect(Collectors.joining(";"));
  }

  private static StackTraceElement frame(String text) {
    String[] parts = text.split(";", 7);
    IntFunction<@Nullable String> optional = i -> parts[i].isEmpty() ? null : parts[i];
    return new StackTraceElement(
        optional.apply(0),
        optional.apply(1),
        optional.apply(2),
        parts[3],
        parts[4],
        optional.apply(6),
        Integer.parseInt(parts[5]));
  }
}
