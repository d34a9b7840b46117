package dev.eventweaver.agent.outbox.codec;

import java.lang.invoke.MethodType;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The type of a place in an event, with its variables resolved.
 *
 * @param arguments the type arguments, or the component of an array
 */
record Declared(Class<?> raw, List<Declared> arguments) {
  static final Declared ANY = new Declared(Object.class, List.of());

  static Declared of(Type type) {
    return new Variables(Map.of(), Map.of()).resolve(type);
  }

  /** The first of these that the value is of, or else the last. */
  static Declared of(Object value, List<Declared> choices) {
    return choices.stream()
        .filter(each -> each.boxed().isInstance(value))
        .findFirst()
        .orElse(choices.get(choices.size() - 1));
  }

  Class<?> boxed() {
    return raw.isPrimitive() ? MethodType.methodType(raw).wrap().returnType() : raw;
  }

  /**
   * The place of an array's elements. The array's own class admits nothing more than its place
   * does.
   */
  Declared componentOf(Class<?> array) {
    Class<?> component = array.componentType();
    return component.isPrimitive() ? of(component) : raw.isArray() ? argument(0) : ANY;
  }

  /** The type of a container's elements, keys or values. */
  Declared argument(int index) {
    return index < arguments.size() ? arguments.get(index) : ANY;
  }

  /** What this type says about the variables of a class that it admits. */
  Variables variablesOf(ClassSchema actual) {
    Map<Type, Declared> known = new HashMap<>();
    Type[] parameters = raw.getTypeParameters();
    for (int i = 0; i < parameters.length; i++) {
      Type variable = parameters[i];
      while (actual.inherited().containsKey(variable)) {
        variable = actual.inherited().get(variable);
      }
      known.put(variable, argument(i));
    }
    return new Variables(known, actual.inherited());
  }

  /**
   * @param known the variables that the place gives
   * @param inherited the variables that a class gives to its supertypes
   */
  record Variables(Map<Type, Declared> known, Map<Type, Type> inherited) {
    Declared resolve(Type type) {
      if (type instanceof ParameterizedType generic) {
        List<Declared> arguments = new ArrayList<>();
        Arrays.stream(generic.getActualTypeArguments()).map(this::resolve).forEach(arguments::add);
        return new Declared((Class<?>) generic.getRawType(), arguments);
      }
      if (type instanceof GenericArrayType array) {
        return arrayOf(resolve(array.getGenericComponentType()));
      }
      if (type instanceof WildcardType wildcard) {
        return resolve(wildcard.getUpperBounds()[0]);
      }
      if (type instanceof TypeVariable<?> variable) {
        return valueOf(variable);
      }
      Class<?> plain = type instanceof Class<?> known ? known : Object.class;
      return plain.isArray()
          ? arrayOf(resolve(plain.componentType()))
          : new Declared(plain, List.of());
    }

    private Declared valueOf(TypeVariable<?> variable) {
      Type passed = inherited.get(variable);
      if (passed != null) {
        return resolve(passed);
      }
      // The bound is taken raw, since it may name the variable again.
      Type limit = variable.getBounds()[0];
      Declared bound =
          resolve(limit instanceof ParameterizedType generic ? generic.getRawType() : limit);
      Declared given = known.get(variable);
      return given != null && bound.raw.isAssignableFrom(given.raw) ? given : bound;
    }

    private static Declared arrayOf(Declared component) {
      return new Declared(component.raw.arrayType(), List.of(component));
    }
  }
}
