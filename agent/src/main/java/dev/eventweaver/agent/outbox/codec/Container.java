package dev.eventweaver.agent.outbox.codec;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Hashtable;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Properties;
import java.util.Set;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A class of collection or map that a row can bring back.
 *
 * @param create makes an empty one, given the class of its elements or keys, and its comparator
 */
@SuppressWarnings({"unchecked", "rawtypes", "JdkObsolete"})
record Container(Class<?> type, BiFunction<Class, @Nullable Object, Object> create) {
  /** What JdbcTemplate gives for a row. In place of a comparator it has a locale. */
  static final String CASE_INSENSITIVE = "org.springframework.util.LinkedCaseInsensitiveMap";

  static final String UNMODIFIABLE = "unmodifiable";
  static final String SYNCHRONIZED = "synchronized";

  /** The JDK's comparators, by their names in a row. */
  static final Map<String, Comparator<?>> ORDERS =
      Map.of(
          "case-insensitive",
          String.CASE_INSENSITIVE_ORDER,
          "natural",
          Comparator.<String>naturalOrder(),
          "reverse",
          Comparator.<String>reverseOrder());

  /** The first that fits a declared type is the one that a row need not name. */
  private static final List<Container> ALL =
      List.of(
          plain(ArrayList.class, ArrayList::new),
          plain(LinkedHashSet.class, LinkedHashSet::new),
          plain(LinkedHashMap.class, LinkedHashMap::new),
          sorted(TreeSet.class, TreeSet::new),
          sorted(TreeMap.class, TreeMap::new),
          plain(LinkedList.class, LinkedList::new),
          plain(ArrayDeque.class, ArrayDeque::new),
          plain(CopyOnWriteArrayList.class, CopyOnWriteArrayList::new),
          plain(ConcurrentHashMap.class, ConcurrentHashMap::new),
          new Container(EnumSet.class, (element, order) -> EnumSet.noneOf(element)),
          new Container(EnumMap.class, (key, order) -> new EnumMap(key)),
          plain(Vector.class, Vector::new),
          plain(Stack.class, Stack::new),
          plain(Hashtable.class, Hashtable::new),
          plain(Properties.class, Properties::new),
          plain(CopyOnWriteArraySet.class, CopyOnWriteArraySet::new),
          plain(ConcurrentLinkedQueue.class, ConcurrentLinkedQueue::new),
          plain(ConcurrentHashMap.KeySetView.class, ConcurrentHashMap::newKeySet),
          sorted(ConcurrentSkipListSet.class, ConcurrentSkipListSet::new),
          sorted(ConcurrentSkipListMap.class, ConcurrentSkipListMap::new));

  /** Release 0.2.0 knows those before this one. */
  private static final Class<?> FIRST_EXTENSION = Vector.class;

  static Stream<Class<?>> types() {
    return ALL.stream().map(Container::type);
  }

  static boolean isOne(Class<?> type) {
    return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
  }

  /** The one that a declared type or a name in a row means. */
  static @Nullable Container meantBy(Class<?> type) {
    if (type.getName().equals(CASE_INSENSITIVE)) {
      return new Container(type, (key, locale) -> caseInsensitive(type, locale));
    }
    return isOne(type) || type == Iterable.class
        ? ALL.stream().filter(each -> type.isAssignableFrom(each.type)).findFirst().orElse(null)
        : null;
  }

  boolean isExtension() {
    return types().takeWhile(each -> each != FIRST_EXTENSION).noneMatch(each -> each == type);
  }

  /** The same contents behind one of the wrappers of {@link Collections}. */
  static Object view(String kind, Object contents) {
    boolean fixed = kind.equals(UNMODIFIABLE);
    if (contents instanceof NavigableMap map) {
      return fixed
          ? Collections.unmodifiableNavigableMap(map)
          : Collections.synchronizedNavigableMap(map);
    }
    if (contents instanceof Map map) {
      return fixed ? Collections.unmodifiableMap(map) : Collections.synchronizedMap(map);
    }
    if (contents instanceof NavigableSet set) {
      return fixed
          ? Collections.unmodifiableNavigableSet(set)
          : Collections.synchronizedNavigableSet(set);
    }
    if (contents instanceof Set set) {
      return fixed ? Collections.unmodifiableSet(set) : Collections.synchronizedSet(set);
    }
    if (contents instanceof List list) {
      return fixed ? Collections.unmodifiableList(list) : Collections.synchronizedList(list);
    }
    return fixed
        ? Collections.unmodifiableCollection((Collection) contents)
        : Collections.synchronizedCollection((Collection) contents);
  }

  private static Container plain(Class<?> type, Supplier<Object> create) {
    return new Container(type, (element, order) -> create.get());
  }

  private static Container sorted(Class<?> type, Function<@Nullable Comparator, Object> create) {
    return new Container(type, (element, order) -> create.apply((Comparator) order));
  }

  private static Object caseInsensitive(Class<?> type, @Nullable Object locale) {
    try {
      return type.getConstructor(Locale.class).newInstance(locale);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
