package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.lang.reflect.Array;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a key a text that is the same for equal keys, in every JVM. Keys that differ may share one,
 * which only makes them take turns. A scalar's is its {@code toString}, which is part of format 1.
 */
final class KeyText {
  private static final int MAX_DEPTH = 8;

  private final Function<Object, String> identityNames;
  private final WeakIdentityMap<Class<?>, Equality> classes = new WeakIdentityMap<>();

  /** The function names an object that equals only itself. */
  KeyText(Function<Object, String> identityNames) {
    this.identityNames = identityNames;
  }

  String of(Object key) {
    return of(key, 0);
  }

  private String of(@Nullable Object key, int depth) {
    if (key == null || depth > MAX_DEPTH) {
      return "";
    }
    if (key.getClass().isArray()) {
      return ofAll(IntStream.range(0, Array.getLength(key)).mapToObj(i -> Array.get(key, i)), depth)
          .toString();
    }
    if (key instanceof Set<?> set) {
      return new TreeSet<>(ofAll(set.stream(), depth)).toString();
    }
    if (key instanceof Collection<?> items) {
      return ofAll(items.stream(), depth).toString();
    }
    if (key instanceof Map<?, ?> map) {
      return of(map.entrySet(), depth);
    }
    if (key instanceof Map.Entry<?, ?> entry) {
      return of(entry.getKey(), depth + 1) + "=" + of(entry.getValue(), depth + 1);
    }
    if (key instanceof Optional<?> optional) {
      return of(optional.orElse(null), depth + 1);
    }
    if (key instanceof Enum || !Classes.isApplication(key.getClass())) {
      return key.toString();
    }
    Equality equality = equalityOf(key.getClass());
    if (!equality.isByValue()) {
      return depth == 0 ? identityNames.apply(key) : "";
    }
    // Only the class itself knows which differences count, as between upper and lower case.
    return hasLastingHash(key, depth)
        ? "#" + key.hashCode()
        : ofAll(equality.compared(key), depth).toString();
  }

  private List<String> ofAll(Stream<?> parts, int depth) {
    return parts.map(part -> of(part, depth + 1)).toList();
  }

  /** Whether its hash is the same in every JVM, as an enum's and a class's are not. */
  private boolean hasLastingHash(@Nullable Object value, int depth) {
    if (value == null
        || value instanceof String
        || value instanceof Boolean
        || value instanceof Character
        || value instanceof UUID
        || (value instanceof Number && !Classes.isApplication(value.getClass()))) {
      return true;
    }
    if (depth > MAX_DEPTH || value instanceof Enum || !Classes.isApplication(value.getClass())) {
      return false;
    }
    Equality equality = equalityOf(value.getClass());
    return equality.hashesOnlyFields()
        && equality.hashed(value).allMatch(part -> hasLastingHash(part, depth + 1));
  }

  private Equality equalityOf(Class<?> type) {
    Equality known = classes.get(type);
    return known != null ? known : classes.putIfAbsent(type, new Equality(type));
  }
}
