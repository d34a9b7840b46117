package dev.eventweaver.agent.source.check.heap;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** Reads any field, without opening a module, initialising a class or calling a getter. */
final class Memory {
  private static final MethodHandle OFFSET = unsafe("objectFieldOffset", Field.class);
  private static final MethodHandle STATIC_OFFSET = unsafe("staticFieldOffset", Field.class);
  private static final MethodHandle STATIC_BASE = unsafe("staticFieldBase", Field.class);
  private static final MethodHandle REFERENCE = unsafe("getReference", Object.class, long.class);
  private static final MethodHandle BYTE = unsafe("getByte", Object.class, long.class);
  private static final MethodHandle SHORT = unsafe("getShort", Object.class, long.class);
  private static final MethodHandle INT = unsafe("getInt", Object.class, long.class);
  private static final MethodHandle LONG = unsafe("getLong", Object.class, long.class);

  private Memory() {}

  /** The agent has had this package exported to it. As constants, the handles are inlined. */
  private static MethodHandle unsafe(String name, Class<?>... parameters) {
    try {
      Class<?> type = Class.forName("jdk.internal.misc.Unsafe");
      return MethodHandles.lookup()
          .unreflect(type.getMethod(name, parameters))
          .bindTo(type.getMethod("getUnsafe").invoke(null));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  static long offset(Field field) {
    try {
      return (long) OFFSET.invokeExact(field);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  /** The bytes that a field of this type takes, or 0 for a reference. */
  static int width(Class<?> type) {
    return switch (type.isPrimitive() ? type.getName() : "") {
      case "" -> 0;
      case "boolean", "byte" -> 1;
      case "char", "short" -> 2;
      case "int", "float" -> 4;
      default -> 8;
    };
  }

  static @Nullable Object reference(Object object, long offset) {
    try {
      return (Object) REFERENCE.invokeExact(object, offset);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static long bits(Object object, long offset, int width) {
    try {
      return switch (width) {
        case 1 -> (byte) BYTE.invokeExact(object, offset);
        case 2 -> (short) SHORT.invokeExact(object, offset);
        case 4 -> (int) INT.invokeExact(object, offset);
        default -> (long) LONG.invokeExact(object, offset);
      };
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static @Nullable Object ofStatic(Field field) {
    try {
      return reference(
          (Object) STATIC_BASE.invokeExact(field), (long) STATIC_OFFSET.invokeExact(field));
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }
}
