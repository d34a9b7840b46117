package dev.eventweaver.agent.outbox.codec;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a collection or a map finds, orders and guards its contents, where its class is known well
 * enough to tell.
 *
 * @param order its comparator, or the locale in which it ignores case
 * @param view the wrapper that it is behind, as {@link Container#view} takes it
 */
record Behaviour(Container container, @Nullable Object order, @Nullable String view) {
  private static final Pattern WRAPPER =
      Pattern.compile("java\\.util\\.Collections\\$(Unmodifiable|Synchronized|Checked).*");
  private static final Pattern IMMUTABLE =
      Pattern.compile(
          "java\\.util\\.(ImmutableCollections\\$|Collections\\$(Empty|Singleton|Copies)).*|com\\.google\\.common\\.collect\\.\\w*Immutable.*|kotlin\\.collections\\.(Empty|builders\\.).*");
  private static final Set<Class<?>> HASHED =
      Set.of(HashMap.class, LinkedHashMap.class, HashSet.class, LinkedHashSet.class);

  /** Null if it would not come back behaving the same in this place. */
  static @Nullable Behaviour of(Object value, Declared place, EventCodec codec)
      throws ReflectiveOperationException {
    Behaviour found = find(value, place, codec);
    if (found == null || !place.raw().isAssignableFrom(found.container.type())) {
      return null;
    }
    return place.raw().isInterface() || place.raw() == Object.class
        ? found
        : new Behaviour(found.container, found.order, null);
  }

  private static @Nullable Behaviour find(Object value, Declared place, EventCodec codec)
      throws ReflectiveOperationException {
    Class<?> type = value.getClass();
    // As in "new HashMap<>() {{ put(...); }}".
    while (Classes.isApplication(type) && addsNothing(type)) {
      type = type.getSuperclass();
    }
    Matcher wrapper = WRAPPER.matcher(type.getName());
    if (wrapper.matches()) {
      Behaviour inner =
          find(
              requireNonNull(codec.access.field(value, value instanceof Map ? "m" : "c")),
              place,
              codec);
      return inner == null || inner.view != null || wrapper.group(1).equals("Checked")
          ? inner
          : new Behaviour(inner.container, inner.order, wrapper.group(1).toLowerCase(Locale.ROOT));
    }
    if (IMMUTABLE.matcher(type.getName()).matches()) {
      return byInterface(value, Container.UNMODIFIABLE);
    }
    if (value instanceof EnumSet || type == EnumMap.class) {
      return place.argument(0).raw().isEnum()
          ? exactly(value instanceof EnumSet ? EnumSet.class : type, null)
          : byInterface(value, null);
    }
    if ((value instanceof LinkedHashMap && codec.access.flag(value, "accessOrder"))
        || (value instanceof Properties && codec.access.field(value, "defaults") != null)) {
      return null;
    }
    if (type.getName().equals(Container.CASE_INSENSITIVE)) {
      return exactly(type, codec.access.call(value, "getLocale"));
    }
    Container same = Container.meantBy(type);
    if (same != null && same.type() == type) {
      return new Behaviour(same, comparatorOf(value), null);
    }
    return isPlain(value, type, codec) ? byInterface(value, null) : null;
  }

  private static boolean isPlain(Object value, Class<?> type, EventCodec codec)
      throws ReflectiveOperationException {
    if (Classes.isApplication(type)) {
      // The contract of List leaves a library no freedom, but the application may have fields of
      // its own there.
      return value instanceof List && !codec.classes.isOwn(type.getName());
    }
    if (HASHED.contains(type) || value instanceof SortedSet || value instanceof SortedMap) {
      return true;
    }
    if (!(value instanceof Set)) {
      return !(value instanceof Queue || value instanceof Map);
    }
    // The keys of a map are compared as that map does it.
    for (Field field : Fields.ofInstances(type)) {
      if (Fields.read(field, value) instanceof Map<?, ?> map) {
        Behaviour backing = find(map, Declared.ANY, codec);
        return backing != null && backing.order == null;
      }
    }
    return false;
  }

  private static boolean addsNothing(Class<?> type) {
    return Arrays.stream(type.getDeclaredMethods()).allMatch(Method::isSynthetic)
        && Classes.fields(type).stream()
            .allMatch(field -> field.isSynthetic() || Modifier.isStatic(field.getModifiers()));
  }

  private static Behaviour byInterface(Object value, @Nullable String view) {
    Class<?> kind =
        Stream.of(SortedMap.class, Map.class, SortedSet.class, Set.class)
            .filter(each -> each.isInstance(value))
            .<Class<?>>map(each -> each)
            .findFirst()
            .orElse(List.class);
    return new Behaviour(requireNonNull(Container.meantBy(kind)), comparatorOf(value), view);
  }

  private static Behaviour exactly(Class<?> type, @Nullable Object order) {
    return new Behaviour(requireNonNull(Container.meantBy(type)), order, null);
  }

  private static @Nullable Object comparatorOf(Object value) {
    return value instanceof SortedSet<?> set
        ? set.comparator()
        : value instanceof SortedMap<?, ?> map ? map.comparator() : null;
  }
}
