package dev.eventweaver.agent.outbox.codec;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.log.Text;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns a {@link JsonTree} into a value. No class is loaded before its place has admitted it. */
final class EventReader {
  /** Shared keys can be nested so that hashing them would take for ever. */
  private static final long MAX_KEY_WEIGHT = 16L * EventCodec.MAX_BYTES;

  /** An object that the row has in several places. */
  static final class Slot {
    final Object node;
    final List<Patch> waiting = new ArrayList<>(0);
    @Nullable Object value;
    boolean open;
    long weight;

    Slot(Object node) {
      this.node = node;
    }
  }

  /** Gives a field its value, once that exists. */
  interface Patch {
    void apply(@Nullable Object value) throws ReflectiveOperationException;
  }

  final EventCodec codec;
  final Entities.@Nullable Session session;

  /** What is being read, for messages. */
  String where;

  private final ObjectReader objects = new ObjectReader(this);
  private final Map<Object, Slot> slots = new HashMap<>();
  private final List<Runnable> rehashing = new ArrayList<>();
  private boolean hasCircle;
  private int depth;

  /** How many values have been read, with each shared one counted in each of its places. */
  private long weight;

  EventReader(EventCodec codec, Entities.@Nullable Session session, String where) {
    this.codec = codec;
    this.session = session;
    this.where = where;
  }

  @Nullable Object read(@Nullable Object tree, Declared place) throws Unreadable {
    index(tree);
    Object value = value(tree, List.of(place));
    try {
      if (hasCircle) {
        rehashing.forEach(Runnable::run);
      }
    } catch (RuntimeException e) {
      throw misfit(Text.describe(e));
    }
    return value;
  }

  /** In advance, since a shared object's first place may be a field that is gone. */
  private void index(@Nullable Object node) {
    if (node instanceof Map<?, ?> members) {
      if (members.get(JsonTree.ID) instanceof JsonTree.Bare id
          && members.get(JsonTree.SHARED) != null) {
        slots.put(id.text(), new Slot(requireNonNull(members.get(JsonTree.SHARED))));
      }
      members.values().forEach(this::index);
    } else if (node instanceof List<?> elements) {
      elements.forEach(this::index);
    }
  }

  /**
   * @param choices the types that the place may have; the last is meant if the row names none
   */
  @Nullable Object value(@Nullable Object node, List<Declared> choices) throws Unreadable {
    Declared place = choices.get(choices.size() - 1);
    if (node == null && place.raw().isPrimitive()) {
      throw misfit("null is no " + place.raw());
    }
    if (node == null) {
      return null;
    }
    if (++depth > EventWriter.MAX_DEPTH + 2) {
      throw new Unreadable(
          Unreadable.Prospect.NONE, "The row is nested over " + EventWriter.MAX_DEPTH + " deep.");
    }
    try {
      Slot slot = slotOf(node);
      Object value =
          slot != null ? shared(slot, as(Map.class, node), choices) : present(node, choices, null);
      if (!Declared.of(value, choices).boxed().isInstance(value)) {
        throw misfit("it has a " + value.getClass().getName() + " there");
      }
      weight++;
      return value;
    } catch (InvocationTargetException e) {
      throw misfit("its constructor threw " + Text.describe(e.getTargetException()));
    } catch (ReflectiveOperationException | RuntimeException e) {
      throw misfit(Text.describe(e));
    } finally {
      depth--;
    }
  }

  /** Reads a field's value, which is set later if it is a record that is still being read. */
  void into(Patch field, @Nullable Object node, List<Declared> choices)
      throws Unreadable, ReflectiveOperationException {
    Slot slot = slotOf(node);
    if (slot != null && slot.open && slot.value == null) {
      hasCircle = true;
      slot.waiting.add(field);
    } else {
      field.apply(value(node, choices));
    }
  }

  private @Nullable Slot slotOf(@Nullable Object node) throws Unreadable {
    if (node instanceof Map<?, ?> members
        && members.get(members.containsKey(JsonTree.ID) ? JsonTree.ID : JsonTree.REF)
            instanceof JsonTree.Bare id) {
      Slot slot = slots.get(id.text());
      if (slot == null) {
        throw new Unreadable(
            Unreadable.Prospect.NONE, "The row refers to an object that it does not have.");
      }
      return slot;
    }
    return null;
  }

  private Object shared(Slot slot, Map<?, ?> reference, List<Declared> choices)
      throws Unreadable, ReflectiveOperationException {
    if (slot.value != null) {
      hasCircle |= slot.open;
      weight = Math.min(weight + slot.weight, Long.MAX_VALUE / 4);
      return slot.value;
    }
    if (slot.open) {
      throw misfit("a circle of references leads through it");
    }
    slot.open = true;
    long before = weight;
    Object value =
        present(
            slot.node,
            reference.get(JsonTree.TYPE) instanceof String name
                    && !(slot.node instanceof Map<?, ?> members
                        && members.containsKey(JsonTree.ENTITY))
                ? List.of(Declared.of(codec.classes.load(name, choices, where).getValue()))
                : choices,
            slot);
    slot.value = value;
    slot.open = false;
    slot.weight = weight - before;
    for (Patch patch : slot.waiting) {
      patch.apply(value);
    }
    return value;
  }

  /** Makes an object known before its parts are read, as those may lead back to it. */
  static <T> T known(@Nullable Slot slot, T value) {
    if (slot != null) {
      slot.value = value;
    }
    return value;
  }

  private Object present(Object node, List<Declared> choices, @Nullable Slot slot)
      throws Unreadable, ReflectiveOperationException {
    Declared place = choices.get(choices.size() - 1);
    Class<?> type = place.boxed();
    Map<?, ?> tags = node instanceof Map<?, ?> members ? members : Map.of();
    if (tags.get(JsonTree.BEAN) instanceof String name) {
      return bean(name);
    }
    if (tags.containsKey(JsonTree.ENTITY)) {
      return objects.entity(tags, place, slot);
    }
    if (tags.containsKey(JsonTree.UNLOADED)) {
      return objects.entities().unloadedCollection(type);
    }
    Object content = node;
    if (tags.get(JsonTree.TYPE) instanceof String name) {
      Map.Entry<Declared, Class<?>> named = codec.classes.load(name, choices, where);
      place = named.getKey();
      type = named.getValue();
      content = tags.get(JsonTree.VALUE) != null ? requireNonNull(tags.get(JsonTree.VALUE)) : node;
    }
    if (tags.get(JsonTree.CONSTANT) instanceof String name) {
      return constant(type, name);
    }
    Scalar<?> scalar = Scalar.of(type);
    if (scalar != null) {
      return scalar
          .parse()
          .apply(
              scalar.isBare() && content instanceof JsonTree.Bare bare
                  ? bare.text()
                  : as(String.class, content));
    }
    Container container = Container.meantBy(type);
    if (container != null) {
      return container(container, tags, content, place, slot);
    }
    if (type.isEnum()) {
      return constant(type, as(String.class, content));
    }
    if (type == Class.class) {
      return codec.classes.named(as(String.class, content), place.argument(0).raw(), where);
    }
    if (type == Optional.class) {
      return elements(content, place.argument(0)).stream().findFirst();
    }
    return type.isArray()
        ? array(as(List.class, content), type, place, slot)
        : objects.object(as(Map.class, content), type, place, slot);
  }

  private Object bean(String name) throws Unreadable {
    Object bean = codec.beans.named(name);
    if (bean == null) {
      throw new Unreadable(
          Unreadable.Prospect.ELSEWHERE, "There is no bean " + Text.clip(name, 200) + ".");
    }
    return bean;
  }

  private static Object constant(Class<?> type, String name)
      throws Unreadable, ReflectiveOperationException {
    if (type.isEnum() || Classes.isApplication(type)) {
      Class.forName(type.getName(), true, type.getClassLoader());
      for (Field field : Fields.ofClass(type)) {
        Object value =
            field.getName().equals(name) && Modifier.isFinal(field.getModifiers())
                ? Fields.read(field, null)
                : null;
        if (value != null && type.isInstance(value)) {
          return value;
        }
      }
    }
    throw new Unreadable(
        Unreadable.Prospect.ELSEWHERE,
        type.getName() + " has no constant " + Text.clip(name, 200) + ".");
  }

  private Object array(List<?> elements, Class<?> type, Declared place, @Nullable Slot slot)
      throws Unreadable {
    Object array = known(slot, Array.newInstance(type.componentType(), elements.size()));
    for (int i = 0; i < elements.size(); i++) {
      Array.set(array, i, value(elements.get(i), List.of(place.componentOf(type))));
    }
    return array;
  }

  List<@Nullable Object> elements(@Nullable Object node, Declared place) throws Unreadable {
    List<@Nullable Object> values = new ArrayList<>();
    for (Object element : as(List.class, node)) {
      values.add(value(element, List.of(place)));
    }
    return values;
  }

  @SuppressWarnings("unchecked")
  private Object container(
      Container container, Map<?, ?> tags, Object content, Declared place, @Nullable Slot slot)
      throws Unreadable {
    Object order =
        tags.get(JsonTree.ORDER) instanceof String name
            ? as(Comparator.class, Container.ORDERS.get(name))
            : value(tags.get(JsonTree.ORDER), List.of(Declared.ANY));
    Object contents = container.create().apply(place.argument(0).raw(), order);
    Object whole =
        known(
            slot,
            tags.get(JsonTree.VIEW) instanceof String view
                ? Container.view(view, contents)
                : contents);
    List<@Nullable Object> keys = new ArrayList<>();
    List<@Nullable Object> values = new ArrayList<>();
    if (!(contents instanceof Map || contents instanceof Set)) {
      ((Collection<@Nullable Object>) contents).addAll(elements(content, place.argument(0)));
      return whole;
    }
    if (contents instanceof Map && content instanceof Map<?, ?> members) {
      for (Map.Entry<?, ?> member : members.entrySet()) {
        keys.add(place.argument(0).raw().cast(member.getKey()));
        values.add(value(member.getValue(), List.of(place.argument(1))));
      }
    } else {
      for (Object entry : as(List.class, content)) {
        keys.add(
            key(contents instanceof Map ? as(List.class, entry).get(0) : entry, place.argument(0)));
        values.add(
            contents instanceof Map
                ? value(as(List.class, entry).get(1), List.of(place.argument(1)))
                : null);
      }
    }
    Runnable fill =
        () -> {
          if (contents instanceof Map) {
            ((Map<?, ?>) contents).clear();
            IntStream.range(0, keys.size())
                .forEach(
                    i ->
                        ((Map<@Nullable Object, @Nullable Object>) contents)
                            .put(keys.get(i), values.get(i)));
          } else {
            ((Set<?>) contents).clear();
            ((Set<@Nullable Object>) contents).addAll(keys);
          }
        };
    rehashing.add(fill);
    try {
      fill.run();
    } catch (RuntimeException halfMadeKey) {
      if (!hasCircle) {
        throw halfMadeKey;
      }
    }
    return whole;
  }

  private @Nullable Object key(@Nullable Object node, Declared place) throws Unreadable {
    long before = weight;
    Object key = value(node, List.of(place));
    if (weight - before > MAX_KEY_WEIGHT || weight >= Long.MAX_VALUE / 4) {
      throw new Unreadable(
          Unreadable.Prospect.NONE, "The row has a key that is too large to hash.");
    }
    return key;
  }

  <T> T as(Class<T> kind, @Nullable Object node) throws Unreadable {
    if (node == null || !kind.isInstance(node)) {
      throw misfit("the row has another kind of value there");
    }
    return kind.cast(node);
  }

  Unreadable misfit(String cause) {
    return new Unreadable(
        Unreadable.Prospect.MISFIT, "The row does not fit " + where + ": " + cause + ".");
  }
}
