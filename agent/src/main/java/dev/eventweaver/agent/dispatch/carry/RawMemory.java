package dev.eventweaver.agent.dispatch.carry;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Fields by their offsets, through the {@code Unsafe} that the agent has had exported to it. The
 * handles are constants, so that a read on the publish path compiles to a plain load.
 */
final class RawMemory {
  private static final MethodHandle OFFSET = unsafe("objectFieldOffset", Class.class, String.class);
  private static final MethodHandle STATIC_OFFSET = unsafe("staticFieldOffset", Field.class);
  private static final MethodHandle GET_INT = unsafe("getInt", Object.class, long.class);
  private static final MethodHandle GET = unsafe("getReferenceVolatile", Object.class, long.class);
  private static final MethodHandle PUT =
      unsafe("putReferenceVolatile", Object.class, long.class, Object.class);

  private RawMemory() {}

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

  static long offset(String className, String field) {
    try {
      return (long) OFFSET.invokeExact(Class.forName(className), field);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  /** The offset within the field's declaring class, where HotSpot keeps static fields. */
  static long staticOffset(Field field) {
    try {
      return (long) STATIC_OFFSET.invokeExact(field);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  static int getInt(Object owner, long offset) {
    try {
      return (int) GET_INT.invokeExact(owner, offset);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  static @Nullable Object get(Object owner, long offset) {
    try {
      return (Object) GET.invokeExact(owner, offset);
    } catch (Throwable e) {
      throw failed(e);
    }
  }

  static void put(Object owner, long offset, @Nullable Object value) {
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
