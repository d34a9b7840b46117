package dev.eventweaver.agent.outbox.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.eventweaver.agent.outbox.codec.Unreadable.Prospect;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads one event. No class is initialised before its place has admitted it. */
final class EventReader {
  /** A number, true or false, as it was written. */
  private record Bare(String text) {}

  private final EventCodec codec;

  /** What is being read, for messages. */
  private String where = "the event";

  EventReader(EventCodec codec) {
    this.codec = codec;
  }

  Object read(String json, Declared declared) throws Unreadable {
    Object tree;
    try (JsonParser in = EventCodec.JSON.createParser(json)) {
      tree = in.nextToken() == null ? null : parse(in);
      if (tree == null || in.nextToken() != null) {
        throw new IOException("it is not one value");
      }
    } catch (IOException e) {
      String cause = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      throw new Unreadable(Prospect.NONE, "The row's JSON is damaged: " + Text.clip(cause, 200));
    }
    return present(tree, List.of(declared));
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

  private @Nullable Object value(@Nullable Object node, Declared place) throws Unreadable {
    if (node == null && place.raw().isPrimitive()) {
      throw misfit("null is no " + place.raw());
    }
    return node == null ? null : present(node, List.of(place));
  }

  /**
   * @param choices the types that the place may have; the last is meant if the row names none
   */
  private Object present(Object node, List<Declared> choices) throws Unreadable {
    Declared place = choices.get(choices.size() - 1);
    Class<?> type = place.boxed();
    Object content = node;
    if (node instanceof Map<?, ?> members) {
      if (members.get(EventCodec.BEAN) instanceof String name) {
        return bean(name, type);
      }
      if (members.get(EventCodec.TYPE) instanceof String name) {
        type = codec.load(name);
        place = Declared.admitting(choices, type);
        if (place == null) {
          throw EventCodec.forbidden(name, where);
        }
        Object wrapped = members.get(EventCodec.VALUE);
        content = wrapped != null ? wrapped : node;
      }
    }
    try {
      return build(content, type, place);
    } catch (InvocationTargetException e) {
      throw misfit("its constructor threw " + Text.describe(e.getTargetException()));
    } catch (ReflectiveOperationException | RuntimeException e) {
      throw misfit(Text.describe(e));
    }
  }

  private Object build(Object node, Class<?> type, Declared place)
      throws Unreadable, ReflectiveOperationException {
    Scalar<?> scalar = Scalar.of(type);
    if (scalar != null) {
      return scalar
          .parse()
          .apply(scalar.isBare() && node instanceof Bare bare ? bare.text : as(String.class, node));
    }
    Container container = Container.meantBy(type);
    if (container != null) {
      return fill(container.create().apply(place.argument(0).raw()), node, place);
    }
    if (type.isEnum()) {
      return constant(type, as(String.class, node));
    }
    if (type == Optional.class) {
      List<?> held = as(List.class, node);
      return Optional.ofNullable(held.isEmpty() ? null : value(held.get(0), place.argument(0)));
    }
    return type.isArray()
        ? array(as(List.class, node), type, place)
        : object(as(Map.class, node), type, place);
  }

  private Object bean(String name, Class<?> type) throws Unreadable {
    Object bean = codec.beans.named(name);
    if (bean == null) {
      throw new Unreadable(Prospect.ELSEWHERE, "There is no bean " + Text.clip(name, 200) + ".");
    }
    if (!type.isInstance(bean)) {
      throw misfit("the bean " + name + " is no " + type.getName());
    }
    return bean;
  }

  private static Object constant(Class<?> type, String name) throws Unreadable {
    for (Object constant : type.getEnumConstants()) {
      if (((Enum<?>) constant).name().equals(name)) {
        return constant;
      }
    }
    throw new Unreadable(
        Prospect.ELSEWHERE, type.getName() + " has no constant " + Text.clip(name, 200) + ".");
  }

  private Object array(List<?> elements, Class<?> type, Declared place) throws Unreadable {
    Object array = Array.newInstance(type.componentType(), elements.size());
    for (int i = 0; i < elements.size(); i++) {
      Array.set(array, i, value(elements.get(i), componentOf(type, place)));
    }
    return array;
  }

  /** The array's own class admits nothing more than its place does. */
  static Declared componentOf(Class<?> array, Declared place) {
    Class<?> component = array.componentType();
    return component.isPrimitive()
        ? Declared.of(component)
        : place.raw().isArray() ? place.argument(0) : Declared.ANY;
  }

  @SuppressWarnings("unchecked")
  private Object fill(Object container, Object node, Declared place) throws Unreadable {
    if (container instanceof Collection) {
      for (Object element : as(List.class, node)) {
        ((Collection<@Nullable Object>) container).add(value(element, place.argument(0)));
      }
      return container;
    }
    Map<@Nullable Object, @Nullable Object> map =
        (Map<@Nullable Object, @Nullable Object>) container;
    if (node instanceof Map<?, ?> members) {
      for (Map.Entry<?, ?> member : members.entrySet()) {
        Object key = place.argument(0).raw().cast(member.getKey());
        map.put(key, value(member.getValue(), place.argument(1)));
      }
    } else {
      for (Object entry : as(List.class, node)) {
        List<?> pair = as(List.class, entry);
        map.put(value(pair.get(0), place.argument(0)), value(pair.get(1), place.argument(1)));
      }
    }
    return map;
  }

  private Object object(Map<?, ?> members, Class<?> type, Declared place)
      throws Unreadable, ReflectiveOperationException {
    ClassSchema schema;
    try {
      schema = codec.schema(type);
    } catch (Unstorable what) {
      throw new Unreadable(
          Prospect.NONE,
          "The row names " + type.getName() + ", which is " + what.getMessage() + ".");
    }
    Declared.Variables variables = place.variablesOf(schema);
    Map<String, @Nullable Object> values = new HashMap<>();
    String outer = where;
    for (Map.Entry<String, Field> field : schema.fields().entrySet()) {
      String name = field.getKey();
      Declared declared = variables.resolve(field.getValue().getGenericType());
      where = type.getName() + "#" + name;
      if (members.containsKey(name)) {
        values.put(name, value(members.get(name), declared));
      } else {
        refuseIfRenamed(members, schema, declared);
        if (type.isRecord() || declared.raw() == Optional.class) {
          values.put(name, nothing(declared.raw()));
        }
      }
    }
    where = "the source of " + type.getName();
    Object stored = schema.hasSource() ? members.get(EventCodec.SOURCE) : null;
    Object source = stored == null ? null : present(stored, schema.sourceTypes(variables));
    where = outer;
    return schema.build(values, source);
  }

  /** A field that went, with a value that would fit one that came, would be lost in silence. */
  private void refuseIfRenamed(Map<?, ?> members, ClassSchema schema, Declared added)
      throws Unreadable {
    for (Map.Entry<?, ?> member : members.entrySet()) {
      String name = String.valueOf(member.getKey());
      if (!name.startsWith("@")
          && !schema.fields().containsKey(name)
          && fits(member.getValue(), added)) {
        throw misfit("the row has " + Text.clip(name, 200) + " instead, as if it was renamed");
      }
    }
  }

  private boolean fits(@Nullable Object node, Declared place) {
    try {
      return new EventReader(codec).value(node, place) != null;
    } catch (Unreadable other) {
      return false;
    }
  }

  private static @Nullable Object nothing(Class<?> type) {
    return type == Optional.class ? Optional.empty() : Array.get(Array.newInstance(type, 1), 0);
  }

  private <T> T as(Class<T> kind, @Nullable Object node) throws Unreadable {
    if (node == null || !kind.isInstance(node)) {
      throw misfit("the row has another kind of value there");
    }
    return kind.cast(node);
  }

  private Unreadable misfit(String cause) {
    return new Unreadable(Prospect.MISFIT, "The row does not fit " + where + ": " + cause + ".");
  }
}
