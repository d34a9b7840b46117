package dev.eventweaver.agent.outbox.codec;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes the arrays, collections and maps that an {@link EventWriter} meets. */
final class ContainerWriter {
  private final EventWriter out;

  ContainerWriter(EventWriter out) {
    this.out = out;
  }

  Object array(Object array, Declared place, Class<?> implied)
      throws ReflectiveOperationException, Unstorable {
    out.requireRoom(2L * Array.getLength(array));
    out.admit(array, array.getClass(), place);
    List<@Nullable Object> elements = new ArrayList<>();
    for (int i = 0; i < Array.getLength(array); i++) {
      elements.add(Array.get(array, i));
    }
    return out.tagged(
        array.getClass(), implied, elements(elements, place.componentOf(array.getClass())));
  }

  Object container(Object value, Behaviour behaviour, Declared place, Class<?> implied)
      throws ReflectiveOperationException, Unstorable {
    out.requireRoom(2L * sizeOf(value));
    Container container = behaviour.container();
    Container meant = Container.meantBy(implied);
    if (container.isExtension() || behaviour.order() != null) {
      out.extend();
    }
    String known =
        Container.ORDERS.keySet().stream()
            .filter(name -> Container.ORDERS.get(name) == behaviour.order())
            .findFirst()
            .orElse(null);
    Object order =
        known != null || behaviour.order() == null
            ? known
            : out.at(
                ".comparator()", () -> out.value(behaviour.order(), Declared.ANY, Object.class));
    Object contents =
        value instanceof Map<?, ?> map
            ? entries(map, place)
            : elements((Collection<?>) value, place.argument(0));
    return meant != null
            && meant.type() == container.type()
            && order == null
            && behaviour.view() == null
        ? contents
        : JsonTree.members(
            JsonTree.TYPE,
            container.type().getName(),
            JsonTree.ORDER,
            order,
            JsonTree.VIEW,
            behaviour.view(),
            JsonTree.VALUE,
            contents);
  }

  static int sizeOf(Object container) {
    return container instanceof Map<?, ?> map ? map.size() : ((Collection<?>) container).size();
  }

  List<@Nullable Object> elements(Collection<?> elements, Declared place)
      throws ReflectiveOperationException, Unstorable {
    List<@Nullable Object> nodes = new ArrayList<>();
    for (Object element : elements) {
      nodes.add(element(element, place));
    }
    return nodes;
  }

  /**
   * A message names neither the index nor the key: those are contents, and each would make a reason
   * of its own.
   */
  private @Nullable Object element(@Nullable Object element, Declared place)
      throws ReflectiveOperationException, Unstorable {
    return out.at("[]", () -> out.value(element, place, place.boxed()));
  }

  /** As an object where the keys allow it, and else as pairs. */
  private Object entries(Map<?, ?> map, Declared place)
      throws ReflectiveOperationException, Unstorable {
    boolean named = map.keySet().stream().allMatch(ContainerWriter::isName);
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    List<Object> pairs = new ArrayList<>();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (named) {
        members.put(
            out.text((String) entry.getKey()), element(entry.getValue(), place.argument(1)));
      } else {
        pairs.add(
            Arrays.asList(
                element(entry.getKey(), place.argument(0)),
                element(entry.getValue(), place.argument(1))));
      }
    }
    return named ? members : pairs;
  }

  /** Jackson reads half a surrogate pair in a value, but not in a name. */
  private static boolean isName(@Nullable Object key) {
    return key instanceof String name
        && !name.startsWith("@")
        && name.chars().noneMatch(unit -> Character.isSurrogate((char) unit));
  }
}
