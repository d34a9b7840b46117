package dev.eventweaver.reflect;

import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;

/** Walks up from a class. */
public final class Hierarchy {
  private Hierarchy() {}

  /** The class, its superclasses from the nearest up, then all their interfaces. */
  public static List<Class<?>> of(Class<?> type) {
    List<Class<?>> all = new ArrayList<>();
    for (Class<?> c = type; c != null; c = c.getSuperclass()) {
      all.add(c);
    }
    for (int i = 0; i < all.size(); i++) {
      for (Class<?> implemented : all.get(i).getInterfaces()) {
        if (!all.contains(implemented)) {
          all.add(implemented);
        }
      }
    }
    return all;
  }

  /** The wrapper of a primitive type; any other class as it is. */
  public static Class<?> boxed(Class<?> type) {
    return type.isPrimitive() ? MethodType.methodType(type).wrap().returnType() : type;
  }
}
