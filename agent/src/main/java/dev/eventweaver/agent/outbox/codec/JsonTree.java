package dev.eventweaver.agent.outbox.codec;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A row's JSON as maps, lists, strings and {@link Bare} values. Jackson does the text. */
final class JsonTree {
  // No field has such a name, and a map with such a key is written as pairs.
  static final String TYPE = "@type";
  static final String VALUE = "@value";
  static final String BEAN = "@bean";
  static final String ID = "@id";
  static final String SHARED = "@shared";
  static final String REF = "@ref";
  static final String CONSTANT = "@constant";
  static final String ORDER = "@order";
  static final String VIEW = "@view";
  static final String LAZY = "@lazy";
  static final String ENTITY = "@entity";
  static final String UNIT = "@unit";
  static final String KEY = "@key";
  static final String FIELDS = "@fields";
  static final String UNLOADED = "@unloaded";
  static final String EVENT = "@event";
  static final String CONTEXT = "@context";

  /** ASCII survives every character set, and can hold NUL and half a surrogate pair. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .disable(JsonFactory.Feature.USE_THREAD_LOCAL_FOR_BUFFER_RECYCLING)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNumberLength(EventCodec.MAX_BYTES)
                  .maxNameLength(EventCodec.MAX_BYTES)
                  .build())
          .build();

  /** A number, true or false, as it is written. */
  record Bare(String text) {}

  /** An object with an identity. It is printed with a number only if something refers to it. */
  static final class Shared {
    Object content = "";
    boolean isReferredTo;
    private int number;
  }

  /**
   * A later occurrence of such an object.
   *
   * @param type its class, where the place does not imply that
   */
  record Ref(Shared target, @Nullable String type) {}

  private final StringWriter text = new StringWriter();
  private int numbers;

  private JsonTree() {}

  static String print(Object tree) throws Unstorable {
    JsonTree printer = new JsonTree();
    try (JsonGenerator out = JSON.createGenerator(printer.text)) {
      printer.print(tree, out);
    } catch (IOException e) {
      throw new Unstorable("its event could not be written (" + Text.describe(e) + ")", true);
    }
    printer.checkSize();
    return printer.text.toString();
  }

  static Unstorable tooLarge() {
    return new Unstorable("its event takes over 1 MB as JSON; publish a reference instead", true);
  }

  private void checkSize() throws Unstorable {
    if (text.getBuffer().length() > EventCodec.MAX_BYTES) {
      throw tooLarge();
    }
  }

  private void print(@Nullable Object node, JsonGenerator out) throws IOException, Unstorable {
    checkSize();
    if (node instanceof Shared shared) {
      shared.number = shared.isReferredTo ? ++numbers : 0;
      print(
          shared.isReferredTo
              ? members(ID, new Bare("" + shared.number), SHARED, shared.content)
              : shared.content,
          out);
    } else if (node instanceof Ref ref) {
      print(members(REF, new Bare("" + ref.target.number), TYPE, ref.type), out);
    } else if (node instanceof Map<?, ?> members) {
      out.writeStartObject();
      for (Map.Entry<?, ?> member : members.entrySet()) {
        out.writeFieldName((String) member.getKey());
        print(member.getValue(), out);
      }
      out.writeEndObject();
    } else if (node instanceof List<?> elements) {
      out.writeStartArray();
      for (Object element : elements) {
        print(element, out);
      }
      out.writeEndArray();
    } else if (node instanceof Bare bare) {
      out.writeRawValue(bare.text);
    } else {
      out.writeString((String) node);
    }
  }

  /** From names and values in turn, without those that are null. */
  static Map<String, @Nullable Object> members(@Nullable Object... namesAndValues) {
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      if (namesAndValues[i + 1] != null) {
        members.put(String.valueOf(namesAndValues[i]), namesAndValues[i + 1]);
      }
    }
    return members;
  }

  /** Jackson bounds the nesting. */
  static Object parse(String json) throws Unreadable {
    if (json.length() > EventCodec.MAX_BYTES) {
      throw new Unreadable(Unreadable.Prospect.NONE, "The row takes over 1 MB.");
    }
    try (JsonParser in = JSON.createParser(json)) {
      Object tree = in.nextToken() == null ? null : parse(in);
      if (tree == null || in.nextToken() != null) {
        throw new IOException("it is not one value");
      }
      return tree;
    } catch (IOException e) {
      String cause = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      throw new Unreadable(
          Unreadable.Prospect.NONE, "The row's JSON is damaged: " + Text.clip(cause, 200));
    }
  }

  private static @Nullable Object parse(JsonParser in) throws IOException {
    switch (in.currentToken()) {
      case START_OBJECT -> {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
          in.nextToken();
          members.put(name, parse(in));
        }
        return members;
      }
      case START_ARRAY -> {
        List<@Nullable Object> elements = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
          elements.add(parse(in));
        }
        return elements;
      }
      case VALUE_NULL -> {
        return null;
      }
      default -> {
        return in.hasToken(JsonToken.VALUE_STRING) ? in.getText() : new Bare(in.getText());
      }
    }
  }
}
