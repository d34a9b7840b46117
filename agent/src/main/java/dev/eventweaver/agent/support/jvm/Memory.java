package dev.eventweaver.agent.support.jvm;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/**
 * Fields by their offsets, without opening a module, initialising a class or calling a getter. It
 * uses the {@code Unsafe} that {@link Internals} has had exported. The handles are constants, so a
 * read compiles to a load.
 */
public final class Memory {
  private static final MethodHandle OFFSET = unsafe("objectFieldOffset", Field.class);
  private static final MethodHandle BY_NAME =
      unsafe("objectFieldOffset", Class.class, String.class);
  private static final MethodHandle STATIC_OFFSET = unsafe("staticFieldOffset", Field.class);
  private static final MethodHandle GET = unsafe("getReferenceVolatile", Object.class, long.class);
  private static final MethodHandle PUT =
      unsafe("putReferenceVolatile", Object.class, long.class, Object.class);
  private static final MethodHandle BYTE = unsafe("getByte", Object.class, long.class);
  private static final MethodHandle SHORT = unsafe("getShort", Object.class, long.class);
  private static final MethodHandle INT = unsafe("getInt", Object.class, long.class);
  private static final MethodHandle LONG = unsafe("getLong", Object.class, long.class);

  private Memory() {}

  private static MethodHandle unsafe(String name, Class<?>... parameters) {
    try {
      Class<?> type = Class.forName("jdk.internal.misc.Unsafe");
      return MethodHandles.lookup()
          .unreflect(type.getMethod(name, parameters))
          .bindTo(type.getMethod("getUnsafe").invoke(null));
    } catch (ReflectiveOperationException e) {
      throw failed(e);
    }
  }

  /** A static field's is within its declaring class, where HotSpot keeps those. */
  public static long offset(Field field) {
    try {
      return Modifier.isStatic(field.getModifiers())
          ? (long) STATIC_OFFSET.invokeExact(field)
          : (long) OFFSET.invokeExact(field);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  /** For an instance field of the JDK's, which reflection may hide. */
  public static long offset(String className, String field) {
    try {
      return (long) BY_NAME.invokeExact(Class.forName(className), field);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  /** The bytes that a field of this type takes, or 0 for a reference. */
  public static int width(Class<?> type) {
    return switch (type.isPrimitive() ? type.getName() : "") {
      case "" -> 0;
      case "boolean", "byte" -> 1;
      case "char", "short" -> 2;
      case "int", "float" -> 4;
      default -> 8;
    };
  }

  public static @Nullable Object reference(Object owner, long offset) {
    try {
      return (Object) GET.invokeExact(owner, offset);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  public static @Nullable Object ofStatic(Field field) {
    return reference(field.getDeclaringClass(), offset(field));
  }

  public static long bits(Object owner, long offset, int width) {
    try {
      return switch (width) {
        case 1 -> (byte) BYTE.invokeExact(owner, offset);
        case 2 -> (short) SHORT.invokeExact(owner, offset);
        case 4 -> (int) INT.invokeExact(owner, offset);
        default -> (long) LONG.invokeExact(owner, offset);
      };
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  public static void put(Object owner, long offset, @Nullable Object value) {
    try {
      PUT.invokeExact(owner, offset, value);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  private static Error failed(Throwable cause) {
    return cause instanceof VirtualMachineError error
        ? error
        : new LinkageError("This JDK's internals are unknown", cause);
  }
}
