package dev.eventweaver.reflect;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/**
 * Calls a method of at most one parameter. The first calls are reflective, because linking a method
 * handle takes longer than most short programs spend on events.
 */
public final class Invoker {
  private static final int REFLECTIVE_CALLS = 200;

  private final Method method;

  // Both are written without a lock: a lost update only delays or repeats the linking.
  private int calls;
  private @Nullable MethodHandle linked;

  /** The method must be accessible already. */
  public Invoker(Method method) {
    this.method = method;
  }

  /** Throws what the method throws. Ignores the target or the argument if the method has none. */
  public @Nullable Object invoke(Object target, Object argument) throws Throwable {
    MethodHandle handle = linked;
    if (handle != null) {
      return (Object) handle.invokeExact(target, argument);
    }
    if (++calls % REFLECTIVE_CALLS == 0 && Headroom.isAmple()) {
      linked = handle();
    }
    try {
      return method.getParameterCount() == 0
          ? method.invoke(target)
          : method.invoke(target, argument);
    } catch (InvocationTargetException e) {
      throw e.getTargetException();
    }
  }

  /** The method as {@code (Object target, Object argument) Object}. */
  public MethodHandle handle() throws IllegalAccessException {
    MethodHandle handle = linked;
    if (handle != null) {
      return handle;
    }
    handle = MethodHandles.lookup().unreflect(method).asFixedArity();
    if (Modifier.isStatic(method.getModifiers())) {
      handle = MethodHandles.dropArguments(handle, 0, Object.class);
    }
    if (method.getParameterCount() == 0) {
      handle = MethodHandles.dropArguments(handle, 1, Object.class);
    }
    return handle.asType(MethodType.genericMethodType(2));
  }
}
