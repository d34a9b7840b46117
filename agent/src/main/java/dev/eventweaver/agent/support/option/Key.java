package dev.eventweaver.agent.support.option;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Every option that the agent takes. */
public enum Key {
  ASYNC(Kind.PATTERN, null),
  SYNC(Kind.PATTERN, null),
  DEFER(Kind.PATTERN, null),
  DURABLE(Kind.PATTERN, null),
  KEY(Kind.PATTERN, null),
  CARRY(Kind.PATTERN, null),
  HIDE(Kind.PATTERN, null),
  CHECK(Kind.FLAG, "off"),
  RELOAD(Kind.FLAG, "off"),
  RETRIES(Kind.COUNT, "10"),
  BACKOFF(Kind.DURATION, "1s"),
  OUTBOX_TABLE(Kind.PACKAGE, "eventweaver_outbox"),
  OUTBOX_SOURCE(Kind.PATTERN, null),
  OUTBOX_FILE(Kind.FILE, null),
  TRACE(Kind.SINK, null),
  REPORT(Kind.PAGE, null),
  ADOPT(Kind.PACKAGE, null),
  SCAN(Kind.PACKAGE, null),
  LISTENERS(Kind.JAR, null),
  CONFIG(Kind.FILE, null),
  EXCLUDE(Kind.PATTERN, null),
  THREADS(Kind.COUNT, "64"),
  QUEUE(Kind.COUNT, "1024"),
  DRAIN(Kind.DURATION, "30s"),
  CONTROL(Kind.FLAG, "on"),
  CONTROL_DIR(Kind.FILE, null),
  SAMPLE(Kind.FRACTION, "1"),
  FILTER(Kind.PATTERN, null),
  FRAMEWORK(Kind.FLAG, "off"),
  TRACE_SIZE(Kind.SIZE, "256mb"),
  TRACE_FILES(Kind.COUNT, "4");

  final Kind kind;
  final @Nullable String fallback;

  Key(Kind kind, @Nullable String fallback) {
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
    return this == ASYNC || this == SYNC || this == DEFER || this == DURABLE;
  }

  /** As users write it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
