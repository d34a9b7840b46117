package dev.eventweaver.agent.output.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.eventweaver.agent.support.log.Text;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * JSON lines as bytes, for one thread. It stands beside Jackson, which writes the agent's other
 * JSON, because this is a hot path: a trace repeats a few names millions of times a second, and
 * this escapes each of them once. It also spares a trace from the start the loading of that
 * library.
 */
public final class JsonBuffer {
  private static final int CACHED = 4096;
  private static final int MAX_CACHED_LENGTH = 300;

  private final @Nullable String[] cachedTexts = new String[CACHED];
  private final byte[][] cachedBytes = new byte[CACHED][];
  private byte[] bytes = new byte[1024];
  private int size;

  /** Opens a record. */
  public JsonBuffer begin(String type) {
    return raw(utf8("{\"type\":")).string(type);
  }

  /** Adds a field, unless its value is null. */
  public JsonBuffer field(String name, @Nullable String value) {
    return value == null ? this : key(name).string(value);
  }

  /** Adds a number or a boolean. */
  public JsonBuffer literal(String name, Object value) {
    return key(name).raw(utf8(value.toString()));
  }

  /** Adds an array of strings, numbers, booleans, collections or maps. */
  public JsonBuffer list(String name, Collection<?> values) {
    return key(name).value(values);
  }

  /** Adds a field for each entry whose value is not null. */
  public JsonBuffer fields(Map<?, ?> fields) {
    fields.forEach(
        (name, value) -> {
          if (value != null) {
            key(String.valueOf(name)).value(value);
          }
        });
    return this;
  }

  private JsonBuffer value(@Nullable Object value) {
    if (value instanceof Map<?, ?> fields) {
      return put('{').fields(fields).put('}');
    }
    if (value instanceof Collection<?> items) {
      put('[');
      items.forEach(item -> separate().value(item));
      return put(']');
    }
    boolean bare =
        value == null
            || value instanceof Boolean
            || (value instanceof Number number && Double.isFinite(number.doubleValue()));
    return bare ? raw(utf8(String.valueOf(value))) : string(String.valueOf(value));
  }

  private JsonBuffer separate() {
    return size > 0 && (bytes[size - 1] == '{' || bytes[size - 1] == '[') ? this : put(',');
  }

  /** Closes the record and its line. */
  public void end() {
    put('}').put('\n');
  }

  public int size() {
    return size;
  }

  /** Forgets all that was written after the buffer had this size. */
  public void truncate(int earlierSize) {
    size = earlierSize;
  }

  /** A copy of all that was written after the buffer had this size. */
  byte[] since(int earlierSize) {
    return Arrays.copyOfRange(bytes, earlierSize, size);
  }

  /** The contents, valid until the next change. */
  public ByteBuffer contents() {
    return ByteBuffer.wrap(bytes, 0, size);
  }

  @Override
  public String toString() {
    return new String(bytes, 0, size, UTF_8);
  }

  static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  private JsonBuffer key(String name) {
    return separate().string(name).put(':');
  }

  JsonBuffer raw(byte[] encoded) {
    reserve(encoded.length);
    System.arraycopy(encoded, 0, bytes, size, encoded.length);
    size += encoded.length;
    return this;
  }

  JsonBuffer string(String text) {
    if (text.length() > MAX_CACHED_LENGTH) {
      return raw(quote(text));
    }
    int slot = text.hashCode() & (CACHED - 1);
    if (!text.equals(cachedTexts[slot])) {
      cachedTexts[slot] = text;
      cachedBytes[slot] = quote(text);
    }
    return raw(cachedBytes[slot]);
  }

  /** The escapes of {@link Text#plain} are JSON's own, and keep a line safe in a terminal too. */
  private static byte[] quote(String text) {
    return utf8('"' + Text.plain(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"');
  }

  /** A negative number is written as 0: no id, time or count is below that. */
  JsonBuffer number(long value) {
    if (value >= 10) {
      number(value / 10);
    }
    return put((char) ('0' + Math.max(value, 0) % 10));
  }

  private JsonBuffer put(char ascii) {
    reserve(1);
    bytes[size++] = (byte) ascii;
    return this;
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (size + more));
    }
  }
}
