package dev.eventweaver.agent.control.channel;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A JSON object of texts, whole numbers, flags, lists and further objects: one line on the channel,
 * and what {@code --json} prints. Asking for a field that is absent, or of another type, is a
 * {@link CommandFailure}.
 */
public final class Message {
  private static final int MAX_DEPTH = 16;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private final Map<String, Object> fields = new LinkedHashMap<>();

  /** Reads one object, and fails with a {@link CommandFailure} on anything else. */
  public static Message parse(String line) {
    try (JsonParser in = JSON.createParser(line)) {
      if (in.nextToken() == JsonToken.START_OBJECT) {
        Message message = readObject(in);
        if (in.nextToken() == null) {
          return message;
        }
      }
      throw malformed("it is not one JSON object");
    } catch (IOException e) {
      throw malformed(
          Text.clip(String.valueOf(e.getMessage()).lines().findFirst().orElse(""), 200));
    }
  }

  /** Sets a field; null leaves it out. */
  public Message with(String name, @Nullable Object value) {
    if (value != null) {
      fields.put(name, value instanceof Integer number ? Long.valueOf(number.longValue()) : value);
    }
    return this;
  }

  public boolean has(String name) {
    return fields.containsKey(name);
  }

  public String text(String name) {
    return as(String.class, name, fields.get(name));
  }

  public String text(String name, String fallback) {
    return has(name) ? text(name) : fallback;
  }

  public long number(String name) {
    return as(Long.class, name, fields.get(name));
  }

  /** False if absent. */
  public boolean flag(String name) {
    return has(name) && as(Boolean.class, name, fields.get(name));
  }

  public Message message(String name) {
    return as(Message.class, name, fields.get(name));
  }

  /** Empty if absent. */
  public List<String> texts(String name) {
    return list(String.class, name);
  }

  /** Empty if absent. */
  public List<Message> messages(String name) {
    return list(Message.class, name);
  }

  /** One line of printable ASCII. */
  @Override
  public String toString() {
    StringWriter line = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(line)) {
      write(out, this);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // JSON allows DEL in a string; a terminal may not.
    return Text.plain(line.toString());
  }

  private <T> List<T> list(Class<T> type, String name) {
    List<T> items = new ArrayList<>();
    for (Object item : as(List.class, name, fields.getOrDefault(name, List.of()))) {
      items.add(as(type, name, item));
    }
    return items;
  }

  private static <T> T as(Class<T> type, String name, @Nullable Object value) {
    if (value == null || !type.isInstance(value)) {
      throw malformed("its field " + name + " is missing or of the wrong type");
    }
    return type.cast(value);
  }

  private static Message readObject(JsonParser in) throws IOException {
    Message message = new Message();
    for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
      message.with(name, in.nextToken() == JsonToken.VALUE_NULL ? null : read(in));
    }
    return message;
  }

  private static Object read(JsonParser in) throws IOException {
    return switch (in.currentToken()) {
      case START_OBJECT -> readObject(in);
      case START_ARRAY -> {
        List<Object> items = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
          items.add(read(in));
        }
        yield items;
      }
      case VALUE_STRING -> in.getText();
      case VALUE_NUMBER_INT -> in.getLongValue();
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      default -> throw malformed("it holds " + Text.clip(in.getText(), 40));
    };
  }

  private static void write(JsonGenerator out, Object value) throws IOException {
    if (value instanceof Message message) {
      out.writeStartObject();
      for (Map.Entry<String, Object> field : message.fields.entrySet()) {
        out.writeFieldName(field.getKey());
        write(out, field.getValue());
      }
      out.writeEndObject();
    } else if (value instanceof List<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(out, item);
      }
      out.writeEndArray();
    } else {
      // Without a codec, this takes texts, numbers and flags only.
      out.writeObject(value);
    }
  }

  private static CommandFailure malformed(String cause) {
    return new CommandFailure(
        "A message on the control channel cannot be read: "
            + cause
            + ". Use the command line of the jar that is at work in the JVM.");
  }
}
