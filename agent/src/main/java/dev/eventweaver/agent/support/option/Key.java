package dev.eventweaver.agent.support.option;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Every option that the agent takes. */
public enum Key {
  ASYNC(ValueKind.PATTERN, null),
  SYNC(ValueKind.PATTERN, null),
  DEFER(ValueKind.PATTERN, null),
  OUTBOX(ValueKind.PATTERN, null),
  DURABLE(ValueKind.PATTERN, null),
  KEY(ValueKind.PATTERN, null),
  CARRY(ValueKind.PATTERN, null),
  HIDE(ValueKind.PATTERN, null),
  CHECK(ValueKind.FLAG, "off"),
  RELOAD(ValueKind.FLAG, "off"),
  RETRIES(ValueKind.COUNT, "10"),
  BACKOFF(ValueKind.DURATION, "1s"),
  LEASE(ValueKind.LONG_DURATION, "15s"),
  TIMEOUT(ValueKind.DURATION, "0"),
  OUTBOX_TABLE(ValueKind.PACKAGE, "eventweaver_outbox"),
  OUTBOX_SOURCE(ValueKind.PATTERN, null),
  OUTBOX_FILE(ValueKind.FILE, null),
  OUTBOX_TYPES(ValueKind.PACKAGE, null),
  TRACE(ValueKind.SINK, null),
  REPORT(ValueKind.PAGE, null),
  METRICS(ValueKind.FLAG, "off"),
  ADOPT(ValueKind.PACKAGE, null),
  SCAN(ValueKind.PACKAGE, null),
  LISTENERS(ValueKind.JAR, null),
  CONFIG(ValueKind.FILE, null),
  EXCLUDE(ValueKind.PATTERN, null),
  THREADS(ValueKind.COUNT, "64"),
  QUEUE(ValueKind.COUNT, "1024"),
  DRAIN(ValueKind.DURATION, "30s"),
  CONTROL(ValueKind.FLAG, "on"),
  CONTROL_DIR(ValueKind.FILE, null),
  SAMPLE(ValueKind.FRACTION, "1"),
  FILTER(ValueKind.PATTERN, null),
  FRAMEWORK(ValueKind.FLAG, "off"),
  TRACE_SIZE(ValueKind.SIZE, "256mb"),
  TRACE_FILES(ValueKind.COUNT, "4");

  final ValueKind kind;
  final @Nullable String fallback;

  Key(ValueKind kind, @Nullable String fallback) {
    this.kind = kind;
    this.fallback = fallback;
  }

  /** The key with this spelling, in any letter case and with any word separator. */
  static @Nullable Key named(String spelling) {
    String name = spelling.toUpperCase(Locale.ROOT).replace('-', '_').replace('.', '_');
    for (Key key : values()) {
      if (key.name().equals(name)) {
        return key;
      }
    }
    return null;
  }

  static Key nearest(String spelling) {
    List<String> names = Arrays.stream(values()).map(Key::toString).toList();
    return values()[names.indexOf(Spelling.nearest(spelling, names))];
  }

  /** Whether its values make one ordered list of rules across all sources. */
  public boolean isRule() {
    return this == ASYNC || this == SYNC || this == DEFER || this == OUTBOX || this == DURABLE;
  }

  /** As users write it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
