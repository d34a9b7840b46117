package dev.eventweaver.agent.output.report.write;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import java.io.Closeable;
import java.io.IOException;
import java.io.Writer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes JSON in printable ASCII without {@code <}, which is safe in a terminal and in a page. */
final class Json implements Closeable {
  /** An object under construction, which leaves out what does not apply. */
  static final class Fields {
    private final Map<String, Object> values = new LinkedHashMap<>();

    Fields with(String name, @Nullable Object value) {
      return value == null ? this : with(name, value, true);
    }

    Fields with(String name, Object value, boolean applies) {
      if (applies) {
        values.put(name, value);
      }
      return this;
    }
  }

  private final JsonGenerator out;
  private final UnaryOperator<String> text;

  /** Passes every string value through {@code text}. Closing leaves the writer open. */
  Json(Writer writer, UnaryOperator<String> text) throws IOException {
    JsonFactory factory =
        new JsonFactoryBuilder()
            .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .characterEscapes(new Escapes())
            .build();
    out = factory.createGenerator(writer);
    this.text = text;
  }

  static Fields object() {
    return new Fields();
  }

  /** For a document that is too large to build first. */
  JsonGenerator generator() {
    return out;
  }

  /** Writes fields, a map, a stream, a number, a boolean, or anything else as its text. */
  void write(Object value) throws IOException {
    if (value instanceof Fields fields) {
      write(fields.values);
    } else if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        out.writeFieldName(entry.getKey().toString());
        write(entry.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof Stream<?> stream) {
      out.writeStartArray();
      for (Iterator<?> items = stream.iterator(); items.hasNext(); ) {
        write(items.next());
      }
      out.writeEndArray();
    } else if (value instanceof Number || value instanceof Boolean) {
      out.writeRawValue(value.toString());
    } else {
      out.writeString(text.apply(value.toString()));
    }
  }

  @Override
  public void close() throws IOException {
    out.close();
  }

  private static final class Escapes extends CharacterEscapes {
    private final int[] codes = standardAsciiEscapesForJSON();

    Escapes() {
      codes['<'] = ESCAPE_STANDARD;
      codes[0x7f] = ESCAPE_STANDARD;
    }

    @Override
    public int[] getEscapeCodesForAscii() {
      return codes;
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int character) {
      return null;
    }
  }
}
