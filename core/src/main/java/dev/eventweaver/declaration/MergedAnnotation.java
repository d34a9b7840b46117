package dev.eventweaver.declaration;

import dev.eventweaver.AliasFor;
import dev.eventweaver.EventListener;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An annotation found on an element or through meta-annotations, with {@link AliasFor} applied. */
final class MergedAnnotation {
  /** From the wanted annotation out to the one that is written on the element. */
  private final List<Annotation> chain;

  private MergedAnnotation(List<Annotation> chain) {
    this.chain = chain;
  }

  /** The annotation on the first of the elements that has it. */
  static @Nullable MergedAnnotation find(
      List<? extends AnnotatedElement> elements, Class<? extends Annotation> type) {
    for (AnnotatedElement element : elements) {
      List<Annotation> chain = search(element, type, new HashSet<>());
      if (chain != null) {
        return new MergedAnnotation(chain);
      }
    }
    return null;
  }

  private static @Nullable List<Annotation> search(
      AnnotatedElement element, Class<? extends Annotation> type, Set<Class<?>> visited) {
    Annotation direct = element.getDeclaredAnnotation(type);
    if (direct != null) {
      return new ArrayList<>(List.of(direct));
    }
    for (Annotation annotation : element.getDeclaredAnnotations()) {
      Class<?> composed = annotation.annotationType();
      if (composed != EventListener.class
          && !composed.getName().startsWith("java.")
          && visited.add(composed)) {
        List<Annotation> chain = search(composed, type, visited);
        if (chain != null) {
          chain.add(annotation);
          return chain;
        }
      }
    }
    return null;
  }

  /** The attribute's value, as set by the outermost annotation that has an alias for it. */
  <T> T get(String attribute, Class<T> type) {
    try {
      Annotation innermost = chain.get(0);
      Method wanted = innermost.annotationType().getDeclaredMethod(attribute);
      Set<Method> known = new HashSet<>(Set.of(wanted));
      List<Method> mirrors = addAliases(innermost.annotationType(), known);
      mirrors.add(0, wanted);
      Object value = valueOf(innermost, mirrors);
      for (Annotation composed : chain.subList(1, chain.size())) {
        List<Method> aliases = addAliases(composed.annotationType(), known);
        value = aliases.isEmpty() ? value : valueOf(composed, aliases);
      }
      if (type.isArray() && type.componentType().isInstance(value)) {
        Object single = Array.newInstance(type.componentType(), 1);
        Array.set(single, 0, value);
        value = single;
      }
      return type.cast(value);
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new IllegalArgumentException(
          "an @AliasFor on its annotations names no attribute of the same type. Correct it.", e);
    }
  }

  /** The value of attributes that stand for one another: the one that is set, or the default. */
  private static Object valueOf(Annotation annotation, List<Method> aliases)
      throws ReflectiveOperationException {
    Method chosen = aliases.get(0);
    for (Method alias : aliases) {
      alias.setAccessible(true);
      Object given = alias.invoke(annotation);
      Object before = chosen.invoke(annotation);
      if (Objects.deepEquals(before, chosen.getDefaultValue())) {
        chosen = alias;
      } else if (!Objects.deepEquals(given, alias.getDefaultValue())
          && !Objects.deepEquals(given, before)) {
        throw new IllegalArgumentException(
            "it sets both '" + chosen.getName() + "' and '" + alias.getName() + "'. Keep one.");
      }
    }
    return chosen.invoke(annotation);
  }

  /** Adds, and returns, the type's attributes that stand for a known one, directly or not. */
  private static List<Method> addAliases(Class<?> composed, Set<Method> known)
      throws NoSuchMethodException {
    List<Method> added = new ArrayList<>();
    int before;
    do {
      before = added.size();
      for (Method attribute : composed.getDeclaredMethods()) {
        AliasFor alias = attribute.getAnnotation(AliasFor.class);
        if (alias != null && known.contains(targetOf(attribute, alias)) && known.add(attribute)) {
          added.add(attribute);
        }
      }
    } while (added.size() > before);
    return added;
  }

  private static Method targetOf(Method attribute, AliasFor alias) throws NoSuchMethodException {
    String name = alias.attribute().isEmpty() ? alias.value() : alias.attribute();
    Class<?> owner =
        alias.annotation() == Annotation.class ? attribute.getDeclaringClass() : alias.annotation();
    return owner.getDeclaredMethod(name.isEmpty() ? attribute.getName() : name);
  }
}
