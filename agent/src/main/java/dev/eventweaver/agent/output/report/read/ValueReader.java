package dev.eventweaver.agent.output.report.read;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the values of one line, each within bounds. A bad value is passed over and marks the line
 * as spoiled, which matters only for a known record: a later release may use the name differently.
 */
final class ValueReader {
  /** Three years in nanoseconds, so that a few times can be added without overflow. */
  static final long MAX_TIME = 100_000_000_000_000_000L;

  private static final int MAX_NAME = 2_000;
  private static final int MAX_REMARK = 500;
  private static final int MAX_LIST = 64;

  /** Reads the current value. */
  interface Item<T> {
    T read() throws IOException;
  }

  private final JsonParser in;
  private final Lines line;
  private boolean spoiled;

  ValueReader(JsonParser in, Lines line) {
    this.in = in;
    this.line = line;
  }

  boolean isSpoiled() {
    return spoiled;
  }

  /** Moves to the value of the current object's next field that is not null, and gives its name. */
  @Nullable String nextField() throws IOException {
    String field = in.nextFieldName();
    while (field != null && in.nextToken() == JsonToken.VALUE_NULL) {
      field = in.nextFieldName();
    }
    return field;
  }

  void skip() throws IOException {
    in.skipChildren();
  }

  long number(long min, long max) throws IOException {
    // Asking for a number beyond the range of a long would throw.
    boolean small =
        in.currentToken() == JsonToken.VALUE_NUMBER_INT
            ? in.getNumberType() != JsonParser.NumberType.BIG_INTEGER
            : in.currentToken().isNumeric() && Math.abs(in.getDoubleValue()) <= (double) MAX_TIME;
    return expect(small && in.getLongValue() >= min && in.getLongValue() <= max)
        ? in.getLongValue()
        : min;
  }

  /** A duration, or a count that may be summed like one. */
  long amount() throws IOException {
    return number(0, MAX_TIME);
  }

  double share() throws IOException {
    return expect(in.currentToken().isScalarValue()) ? in.getValueAsDouble(1) : 1;
  }

  boolean flag() throws IOException {
    return Boolean.parseBoolean(text());
  }

  String text() throws IOException {
    return expect(in.currentToken().isScalarValue()) ? in.getText() : "";
  }

  String remark() throws IOException {
    return Text.clip(text(), MAX_REMARK);
  }

  /** A name is never shortened, because rules are made from it. */
  String name() throws IOException {
    String text = text();
    if (text.length() > MAX_NAME) {
      throw new TraceException(
          line.place() + " has a name of over 2,000 characters. Shorten it, or delete the line.");
    }
    return text;
  }

  /** The first items of an array. A single value counts as an array of one. */
  <T> List<T> list(Item<T> item) throws IOException {
    return list(item, MAX_LIST);
  }

  <T> List<T> list(Item<T> item, int limit) throws IOException {
    if (!in.isExpectedStartArrayToken()) {
      return List.of(item.read());
    }
    List<T> items = new ArrayList<>();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      T next = item.read();
      if (items.size() < limit) {
        items.add(next);
      }
    }
    return items;
  }

  /** Whether the current value is an object, as it should be. */
  boolean isObject() throws IOException {
    return expect(in.isExpectedStartObjectToken());
  }

  private boolean expect(boolean valid) throws IOException {
    if (!valid) {
      spoiled = true;
      skip();
    }
    return valid;
  }
}
