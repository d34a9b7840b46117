package dev.eventweaver.agent.support.model;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Takes the names of types apart, without loading a class. */
public final class TypeNames {
  private TypeNames() {}

  /** Without its type arguments. */
  public static String erased(String type) {
    int generics = type.indexOf('<');
    return generics < 0 ? type : type.substring(0, generics);
  }

  /** Without its package and enclosing classes. */
  public static String simple(String type) {
    return type.substring(Math.max(type.lastIndexOf('.'), type.lastIndexOf('$')) + 1);
  }

  /** A method's parameter types, as {@code (shop.OrderPlaced)}. */
  public static String signature(Method method) {
    return Arrays.stream(method.getParameterTypes())
        .map(Class::getName)
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
