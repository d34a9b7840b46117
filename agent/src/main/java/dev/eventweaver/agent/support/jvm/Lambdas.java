package dev.eventweaver.agent.support.jvm;

import java.io.Serializable;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a lambda takes. Its class has no generics and no class file, but its constant pool
 * names the method that it calls, and the type to which it casts its argument.
 */
public final class Lambdas {
  private Lambdas() {}

  /**
   * A type that the one argument of a lambda or method reference must have, or null if that is not
   * known. It may be wider than the declared one, and is never narrower.
   */
  public static @Nullable Class<?> parameterOf(Class<?> lambda, Instrumentation instrumentation) {
    // A serializable one also names the classes with which it writes itself.
    if (!lambda.isHidden()
        || !lambda.isSynthetic()
        || Serializable.class.isAssignableFrom(lambda)) {
      return null;
    }
    try {
      instrumentation.redefineModule(
          Object.class.getModule(),
          Set.of(),
          Map.of("jdk.internal.reflect", Set.of(Lambdas.class.getModule())),
          Map.of(),
          Set.of(),
          Map.of());
      Object access =
          Class.forName("jdk.internal.access.SharedSecrets")
              .getMethod("getJavaLangAccess")
              .invoke(null);
      return parameterIn(
          Class.forName("jdk.internal.access.JavaLangAccess")
              .getMethod("getConstantPool", Class.class)
              .invoke(access, lambda),
          lambda);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unreadable) {
      return null;
    }
  }

  private static @Nullable Class<?> parameterIn(Object pool, Class<?> lambda)
      throws ReflectiveOperationException {
    Map<String, Class<?>> classes = new HashMap<>();
    List<String[]> calls = new ArrayList<>();
    for (int i = (int) pool.getClass().getMethod("getSize").invoke(pool) - 1; i > 0; i--) {
      String tag = ((Enum<?>) at(pool, "getTagAt", i)).name();
      if (tag.equals("CLASS")) {
        Class<?> type = (Class<?>) at(pool, "getClassAt", i);
        classes.put(type.getName().replace('.', '/'), type);
      } else if (tag.endsWith("METHODREF")) {
        calls.add((String[]) at(pool, "getMemberRefInfoAt", i));
      }
    }
    calls.removeIf(call -> call[0].equals("java/lang/Object") && call[1].equals("<init>"));
    // More calls than one mean unboxing, or a detour through a method handle.
    if (calls.size() != 1) {
      return null;
    }
    Class<?> owner = classes.remove(calls.get(0)[0]);
    MethodType body =
        MethodType.fromMethodDescriptorString(calls.get(0)[2], lambda.getClassLoader());
    Class<?> taken = body.parameterCount() == 0 ? owner : body.lastParameterType();
    for (Class<?> cast : classes.values()) {
      // A reference to a method that takes more than the lambda was declared with.
      if (taken != null && taken.isAssignableFrom(cast) && !cast.isAssignableFrom(lambda)) {
        taken = cast;
      }
    }
    return taken == null || taken.isPrimitive() ? null : taken;
  }

  private static Object at(Object pool, String getter, int index)
      throws ReflectiveOperationException {
    return pool.getClass().getMethod(getter, int.class).invoke(pool, index);
  }
}
