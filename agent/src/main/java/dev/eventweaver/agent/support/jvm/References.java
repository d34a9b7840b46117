package dev.eventweaver.agent.support.jvm;

import java.lang.invoke.MethodHandle;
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
 */
public final class References {
  private final MethodHandle instanceOffset;
  private final MethodHandle staticOffset;
  private final MethodHandle staticBase;
  private final MethodHandle read;
  private final Map<Class<?>, long[]> offsetsByClass = new HashMap<>();

  /** For one thread and one walk: it holds the classes that it has seen. */
  public References(Internals internals) throws ReflectiveOperationException {
    instanceOffset = internals.unsafe("objectFieldOffset", Field.class);
    staticOffset = internals.unsafe("staticFieldOffset", Field.class);
    staticBase = internals.unsafe("staticFieldBase", Field.class);
    read = internals.unsafe("getReferenceVolatile", Object.class, long.class);
  }

  /** Visits what the static fields of a class hold, without initialising it. */
  public void ofClass(Class<?> type, Consumer<@Nullable Object> visitor) {
    try {
      for (Field field : referenceFields(type, true)) {
        visitor.accept(
            (Object)
                read.invokeExact(
                    (Object) staticBase.invokeExact(field),
                    (long) staticOffset.invokeExact(field)));
      }
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  /** Visits what an object holds strongly. */
  public void ofObject(Object object, Consumer<@Nullable Object> visitor) {
    try {
      for (long offset : offsets(object.getClass())) {
        visitor.accept((Object) read.invokeExact(object, offset));
      }
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  private long[] offsets(Class<?> type) throws Throwable {
    long[] known = offsetsByClass.get(type);
    if (known != null) {
      return known;
    }
    List<Field> fields = new ArrayList<>();
    for (Class<?> each = type;
        each != null && each != Reference.class;
        each = each.getSuperclass()) {
      fields.addAll(referenceFields(each, false));
    }
    long[] offsets = new long[fields.size()];
    for (int i = 0; i < offsets.length; i++) {
      offsets[i] = (long) instanceOffset.invokeExact(fields.get(i));
    }
    offsetsByClass.put(type, offsets);
    return offsets;
  }

  private static List<Field> referenceFields(Class<?> type, boolean statics) {
    List<Field> fields = new ArrayList<>();
    try {
      for (Field field : type.getDeclaredFields()) {
        if (!field.getType().isPrimitive() && Modifier.isStatic(field.getModifiers()) == statics) {
          fields.add(field);
        }
      }
    } catch (LinkageError optionalLibraryMissing) {
      // Reflection shows no field of a class when one has a type that is absent.
    }
    return fields;
  }
}
