package dev.eventweaver.agent.support.jvm;

import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the fields of any object or class, without running its code or initialising it. The JVM
 * does the reading, so nothing here assumes how objects are laid out. A field whose package cannot
 * be opened to the agent, or whose class names a missing one, is left out.
 */
public final class Fields {
  // The lists are of JDK types, as they hang on the application's classes.
  private static final ClassValue<List<Field>> OF_INSTANCES =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          List<Field> all = new ArrayList<>();
          // A reference's own fields are the garbage collector's.
          for (Class<?> each = type;
              each != null && each != Reference.class;
              each = each.getSuperclass()) {
            all.addAll(readable(each, false));
          }
          return List.copyOf(all);
        }
      };

  private static final ClassValue<List<Field>> OF_CLASSES =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          return List.copyOf(readable(type, true));
        }
      };

  private Fields() {}

  /** The instance fields of a class, and then those of each superclass. */
  public static List<Field> ofInstances(Class<?> type) {
    return OF_INSTANCES.get(type);
  }

  /** The static fields that a class declares; none until the application has initialised it. */
  public static List<Field> ofClass(Class<?> type) {
    return JdkInternals.isInitialized(type) ? OF_CLASSES.get(type) : List.of();
  }

  /** Takes a field from one of the lists above, and for a static one no owner. */
  public static @Nullable Object read(Field field, @Nullable Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field.toString(), e);
    }
  }

  private static List<Field> readable(Class<?> type, boolean statics) {
    List<Field> readable = new ArrayList<>();
    for (Field field : Classes.fields(type)) {
      if (Modifier.isStatic(field.getModifiers()) == statics
          && JdkInternals.open(type)
          && field.trySetAccessible()) {
        readable.add(field);
      }
    }
    return readable;
  }
}
