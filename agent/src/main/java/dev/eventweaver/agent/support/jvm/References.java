package dev.eventweaver.agent.support.jvm;

import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the reference fields of any object or class, without opening a module or running its code.
 * One serves one thread and one walk, as it holds the classes that it has seen.
 */
public final class References {
  private final Map<Class<?>, long[]> offsetsByClass = new HashMap<>();

  /** Visits what the static fields of a class hold, without initialising it. */
  public void ofClass(Class<?> type, Consumer<@Nullable Object> visitor) {
    for (Field field : referenceFields(type, true)) {
      visitor.accept(Memory.ofStatic(field));
    }
  }

  /** Visits what an object holds strongly. */
  public void ofObject(Object object, Consumer<@Nullable Object> visitor) {
    for (long offset : offsetsByClass.computeIfAbsent(object.getClass(), References::offsets)) {
      visitor.accept(Memory.reference(object, offset));
    }
  }

  private static long[] offsets(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> each = type;
        each != null && each != Reference.class;
        each = each.getSuperclass()) {
      fields.addAll(referenceFields(each, false));
    }
    return fields.stream().mapToLong(Memory::offset).toArray();
  }

  private static List<Field> referenceFields(Class<?> type, boolean statics) {
    return Classes.fields(type).stream()
        .filter(
            field ->
                !field.getType().isPrimitive()
                    && Modifier.isStatic(field.getModifiers()) == statics)
        .toList();
  }
}
