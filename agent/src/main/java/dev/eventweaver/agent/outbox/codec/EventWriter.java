package dev.eventweaver.agent.outbox.codec;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EventObject;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes one event. A value names its class only where that is not the declared one. */
final class EventWriter {
  private static final int MAX_DEPTH = 200;

  private final EventCodec codec;
  private final StringWriter text = new StringWriter();
  private final JsonGenerator out;

  /** The objects that are being written, outermost first. */
  private final List<Object> enclosing = new ArrayList<>();

  /** The field that is being written, for messages. */
  private @Nullable Field field;

  EventWriter(EventCodec codec) {
    this.codec = codec;
    try {
      out = EventCodec.JSON.createGenerator(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String write(Object event, Declared declared) throws Unstorable {
    try {
      value(event, declared);
      out.close();
    } catch (IOException | IllegalAccessException | RuntimeException e) {
      throw new Unstorable("its event could not be written (" + Text.describe(e) + ")");
    }
    checkSize();
    return text.toString();
  }

  private void value(@Nullable Object value, Declared place)
      throws IOException, IllegalAccessException, Unstorable {
    value(value, place, place.boxed());
  }

  /**
   * @param implied the class that the reader assumes
   */
  private void value(@Nullable Object value, Declared place, Class<?> implied)
      throws IOException, IllegalAccessException, Unstorable {
    checkSize();
    if (value == null) {
      out.writeNull();
      return;
    }
    if (!place.boxed().isInstance(value)) {
      throw refusal(value, "not the declared " + place.raw().getName());
    }
    Scalar<?> scalar = Scalar.of(value.getClass());
    if (scalar != null) {
      boolean tagged = open(scalar.type(), implied);
      scalar(value, scalar);
      close(tagged);
    } else if (value instanceof Enum<?> constant) {
      admit(value, place);
      boolean tagged = open(constant.getDeclaringClass(), implied);
      out.writeString(constant.name());
      close(tagged);
    } else {
      enter(value);
      composite(value, place, implied);
      enclosing.remove(enclosing.size() - 1);
    }
  }

  private void composite(Object value, Declared place, Class<?> implied)
      throws IOException, IllegalAccessException, Unstorable {
    String bean = Classes.isApplication(value.getClass()) ? codec.beans.nameOf(value) : null;
    if (bean != null) {
      out.writeStartObject();
      out.writeStringField(EventCodec.BEAN, bean);
      out.writeEndObject();
    } else if (value.getClass().getName().startsWith("org.hibernate.")) {
      throw refusal(value, "part of a JPA entity; publish a copy instead");
    } else if (Container.isOne(value.getClass())) {
      container(value, place, implied);
    } else if (value instanceof Optional<?> optional) {
      boolean tagged = open(Optional.class, implied);
      elements(optional.stream().toList(), place.argument(0));
      close(tagged);
    } else if (value.getClass().isArray()) {
      array(value, place, implied);
    } else {
      object(value, place, implied);
    }
  }

  private void scalar(Object value, Scalar<?> scalar) throws IOException, Unstorable {
    String written = scalar.text(value);
    if (!Objects.deepEquals(value, scalar.parse().apply(written))) {
      throw refusal(value, "one that its text does not restore");
    }
    if (scalar.isBare() && !written.equals("NaN") && !written.endsWith("Infinity")) {
      out.writeRawValue(written);
    } else {
      out.writeString(written);
    }
  }

  private void array(Object array, Declared place, Class<?> implied)
      throws IOException, IllegalAccessException, Unstorable {
    boolean tagged = open(array.getClass(), implied);
    Declared component = EventReader.componentOf(array.getClass(), place);
    out.writeStartArray();
    for (int i = 0; i < Array.getLength(array); i++) {
      value(Array.get(array, i), component);
    }
    out.writeEndArray();
    close(tagged);
  }

  private void container(Object value, Declared place, Class<?> implied)
      throws IOException, IllegalAccessException, Unstorable {
    Container container = Container.holding(value, place);
    if (container == null) {
      throw refusal(value, "a collection that no plain List, Set or Map can stand for");
    }
    Container meant = Container.meantBy(implied);
    boolean tagged = open(container.type(), meant == null ? implied : meant.type());
    if (value instanceof Map<?, ?> map) {
      entries(map, place);
    } else {
      elements((Collection<?>) value, place.argument(0));
    }
    close(tagged);
  }

  private void elements(Collection<?> elements, Declared place)
      throws IOException, IllegalAccessException, Unstorable {
    out.writeStartArray();
    for (Object element : elements) {
      value(element, place);
    }
    out.writeEndArray();
  }

  /** As an object where the keys allow it, and else as pairs. */
  private void entries(Map<?, ?> map, Declared place)
      throws IOException, IllegalAccessException, Unstorable {
    if (map.keySet().stream().allMatch(EventWriter::isName)) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        out.writeFieldName((String) entry.getKey());
        value(entry.getValue(), place.argument(1));
      }
      out.writeEndObject();
      return;
    }
    out.writeStartArray();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      out.writeStartArray();
      value(entry.getKey(), place.argument(0));
      value(entry.getValue(), place.argument(1));
      out.writeEndArray();
    }
    out.writeEndArray();
  }

  /** Jackson reads half a surrogate pair in a value, but not in a name. */
  private static boolean isName(@Nullable Object key) {
    return key instanceof String name
        && !name.startsWith("@")
        && name.chars().noneMatch(unit -> Character.isSurrogate((char) unit));
  }

  private void object(Object value, Declared place, Class<?> implied)
      throws IOException, IllegalAccessException, Unstorable {
    ClassSchema schema;
    try {
      schema = codec.schema(value.getClass());
    } catch (Unstorable what) {
      throw refusal(value, what.getMessage());
    }
    admit(value, place);
    out.writeStartObject();
    if (value.getClass() != implied) {
      out.writeStringField(EventCodec.TYPE, value.getClass().getName());
    }
    Declared.Variables variables = place.variablesOf(schema);
    Field outer = field;
    for (Map.Entry<String, Field> each : schema.fields().entrySet()) {
      field = each.getValue();
      out.writeFieldName(each.getKey());
      value(each.getValue().get(value), variables.resolve(each.getValue().getGenericType()));
    }
    if (value instanceof EventObject event) {
      source(event.getSource(), schema.sourceTypes(variables));
    }
    field = outer;
    out.writeEndObject();
  }

  private void source(Object source, List<Declared> choices)
      throws IOException, IllegalAccessException, Unstorable {
    try {
      field = EventObject.class.getDeclaredField("source");
    } catch (NoSuchFieldException e) {
      throw new LinkageError(e.getMessage(), e);
    }
    Declared place = Declared.admitting(choices, source.getClass());
    out.writeFieldName(EventCodec.SOURCE);
    value(source, place == null ? Declared.ANY : place, Object.class);
  }

  private boolean open(Class<?> actual, Class<?> implied) throws IOException {
    if (actual == implied) {
      return false;
    }
    out.writeStartObject();
    out.writeStringField(EventCodec.TYPE, actual.getName());
    out.writeFieldName(EventCodec.VALUE);
    return true;
  }

  private void close(boolean tagged) throws IOException {
    if (tagged) {
      out.writeEndObject();
    }
  }

  private void enter(Object value) throws Unstorable {
    if (enclosing.stream().anyMatch(outer -> outer == value)) {
      throw refusal(value, "part of a circle of references");
    }
    if (enclosing.size() == MAX_DEPTH) {
      throw refusal(value, "nested over " + MAX_DEPTH + " deep");
    }
    enclosing.add(value);
  }

  private void admit(Object value, Declared place) throws Unstorable {
    if (!place.admits(value.getClass())) {
      throw refusal(
          value,
          "declared only as "
              + place.raw().getName()
              + ", which would let a row choose any class; declare a type of the application's");
    }
  }

  private void checkSize() throws Unstorable {
    if (text.getBuffer().length() > EventCodec.MAX_BYTES) {
      throw new Unstorable("its event takes over 1 MB as JSON; publish a reference instead");
    }
  }

  private Unstorable refusal(Object value, String what) {
    String where =
        field == null
            ? "its event is a "
            : "the field "
                + field.getDeclaringClass().getName()
                + "#"
                + field.getName()
                + " holds a ";
    return new Unstorable(where + value.getClass().getName() + ", which is " + what);
  }
}
