package dev.eventweaver.agent.outbox.codec;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A collection or map of the JDK as which others come back: equal by the contract of List, Set or
 * Map, and in the same order.
 *
 * @param create makes an empty one, given the class of its elements or keys
 */
@SuppressWarnings({"unchecked", "rawtypes", "JdkObsolete"})
record Container(Class<?> type, Predicate<Object> standsFor, Function<Class, Object> create) {
  /** The first that fits a declared type is the one that a row need not name. */
  private static final List<Container> ALL =
      List.of(
          new Container(ArrayList.class, Container::isSequence, any -> new ArrayList<>()),
          new Container(LinkedHashSet.class, Container::isPlainSet, any -> new LinkedHashSet<>()),
          new Container(LinkedHashMap.class, Container::isPlainMap, any -> new LinkedHashMap<>()),
          new Container(
              TreeSet.class,
              value -> value instanceof SortedSet<?> set && set.comparator() == null,
              any -> new TreeSet<>()),
          new Container(
              TreeMap.class,
              value -> value instanceof SortedMap<?, ?> map && map.comparator() == null,
              any -> new TreeMap<>()),
          exactly(LinkedList.class, any -> new LinkedList<>()),
          exactly(ArrayDeque.class, any -> new ArrayDeque<>()),
          exactly(CopyOnWriteArrayList.class, any -> new CopyOnWriteArrayList<>()),
          exactly(ConcurrentHashMap.class, any -> new ConcurrentHashMap<>()),
          exactly(EnumSet.class, element -> EnumSet.noneOf(element)),
          exactly(EnumMap.class, key -> new EnumMap(key)));

  static boolean isOne(Class<?> type) {
    return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
  }

  /** As which a value comes back in this place, if it can. */
  static @Nullable Container holding(Object value, Declared place) {
    return first(each -> place.raw().isAssignableFrom(each.type) && each.standsFor.test(value));
  }

  /** The one that a declared type or a name in a row means. */
  static @Nullable Container meantBy(Class<?> type) {
    return isOne(type) || type == Iterable.class
        ? first(each -> type.isAssignableFrom(each.type))
        : null;
  }

  private static @Nullable Container first(Predicate<Container> chosen) {
    return ALL.stream().filter(chosen).findFirst().orElse(null);
  }

  private static Container exactly(Class<?> type, Function<Class, Object> create) {
    return new Container(type, type::isInstance, create);
  }

  private static boolean isSequence(Object value) {
    return value instanceof List
        || (value instanceof Collection && !(value instanceof Set) && !(value instanceof Queue));
  }

  private static boolean isPlainSet(Object value) {
    return value instanceof Set && !(value instanceof SortedSet);
  }

  private static boolean isPlainMap(Object value) {
    return value instanceof Map
        && !(value instanceof SortedMap)
        && !(value instanceof IdentityHashMap);
  }
}
