package dev.eventweaver.agent.outbox.codec;

import dev.eventweaver.agent.support.jvm.Classes;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EventObject;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The fields of one of the application's classes, and how to build an object from them. */
final class ClassSchema {
  private static final Set<Class<?>> JDK_BASES =
      Set.of(Object.class, Record.class, Number.class, EventObject.class);

  /** By the name of a supertype or an annotation. */
  private static final Map<String, String> REFUSED =
      Map.of(
          "jakarta.persistence.Entity", "a JPA entity; publish its id instead",
          "javax.persistence.Entity", "a JPA entity; publish its id instead",
          "org.springframework.security.core.Authentication", "a holder of credentials",
          "org.springframework.security.core.CredentialsContainer", "a holder of credentials");

  private final Class<?> type;
  private final Map<String, Field> fields = new LinkedHashMap<>();
  private final Map<Type, Type> inherited = new HashMap<>();
  private final Constructor<?> constructor;

  /**
   * @param opener opens a class of a named module to the agent
   * @throws Unstorable with a phrase for what the class is
   */
  ClassSchema(Class<?> type, Consumer<Class<?>> opener) throws Unstorable {
    this.type = type;
    for (Class<?> each : Classes.hierarchy(type)) {
      vet(each);
      inherit(each.getGenericSuperclass());
      Arrays.stream(each.getGenericInterfaces()).forEach(this::inherit);
    }
    try {
      opener.accept(type);
      constructor = type.isRecord() ? readComponents() : readFields();
      constructor.setAccessible(true);
      fields.values().forEach(field -> field.setAccessible(true));
    } catch (ReflectiveOperationException | RuntimeException e) {
      throw new Unstorable("a class that the agent cannot build (" + e + ")");
    }
  }

  private void vet(Class<?> each) throws Unstorable {
    List<String> names = new ArrayList<>(List.of(each.getName()));
    Arrays.stream(each.getDeclaredAnnotations())
        .forEach(annotation -> names.add(annotation.annotationType().getName()));
    for (String name : names) {
      String refusal = REFUSED.get(name);
      if (refusal != null) {
        throw new Unstorable(refusal);
      }
    }
    if (each.isHidden() || each.isAnonymousClass() || Proxy.isProxyClass(each)) {
      throw new Unstorable("a lambda, a proxy or an anonymous class, which has no lasting name");
    }
    if (!each.isInterface() && !Classes.isApplication(each) && !JDK_BASES.contains(each)) {
      throw new Unstorable(
          (each == type ? "a class" : "derived from " + each.getName() + ", a class")
              + " of the JDK that is no plain value");
    }
  }

  private void inherit(@Nullable Type supertype) {
    if (supertype instanceof ParameterizedType generic) {
      Type[] variables = ((Class<?>) generic.getRawType()).getTypeParameters();
      for (int i = 0; i < variables.length; i++) {
        Type argument = generic.getActualTypeArguments()[i];
        // An inner class may extend its outer one, and pass a variable on as itself.
        if (!argument.equals(variables[i])) {
          inherited.put(variables[i], argument);
        }
      }
    }
  }

  private Constructor<?> readComponents() throws ReflectiveOperationException {
    for (RecordComponent component : type.getRecordComponents()) {
      fields.put(component.getName(), type.getDeclaredField(component.getName()));
    }
    return type.getDeclaredConstructor(
        fields.values().stream().map(Field::getType).toArray(Class<?>[]::new));
  }

  private Constructor<?> readFields() throws ReflectiveOperationException {
    for (Class<?> each = type; Classes.isApplication(each); each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
          boolean hidden = fields.containsKey(field.getName());
          fields.put(hidden ? each.getName() + "." + field.getName() : field.getName(), field);
        }
      }
    }
    if (hasSource()) {
      return runningOnly(EventObject.class.getConstructor(Object.class));
    }
    try {
      // It gives transient fields, and those that a row lacks, their initial values.
      return type.getDeclaredConstructor();
    } catch (NoSuchMethodException none) {
      return runningOnly(Object.class.getConstructor());
    }
  }

  /** A constructor of this class that runs only one of a superclass, as deserialization does. */
  private Constructor<?> runningOnly(Constructor<?> base) throws ReflectiveOperationException {
    Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
    return (Constructor<?>)
        factory
            .getMethod("newConstructorForSerialization", Class.class, Constructor.class)
            .invoke(factory.getMethod("getReflectionFactory").invoke(null), type, base);
  }

  /** By their names in a row. */
  Map<String, Field> fields() {
    return fields;
  }

  /** What the class and its supertypes give for the type variables of their supertypes. */
  Map<Type, Type> inherited() {
    return inherited;
  }

  boolean hasSource() {
    return EventObject.class.isAssignableFrom(type);
  }

  /** The JDK declares a source as Object. What the constructors take says more. */
  List<Declared> sourceTypes(Declared.Variables variables) {
    List<Declared> types = new ArrayList<>();
    for (Constructor<?> each : type.getDeclaredConstructors()) {
      Arrays.stream(each.getGenericParameterTypes()).map(variables::resolve).forEach(types::add);
    }
    types.removeIf(each -> !Classes.isApplication(each.raw()));
    types.add(Declared.ANY);
    return types;
  }

  /**
   * @param values by name; a record needs all of them
   */
  Object build(Map<String, @Nullable Object> values, @Nullable Object source)
      throws ReflectiveOperationException {
    if (type.isRecord()) {
      return constructor.newInstance(fields.keySet().stream().map(values::get).toArray());
    }
    Object built = hasSource() ? constructor.newInstance(source) : constructor.newInstance();
    for (Map.Entry<String, Field> field : fields.entrySet()) {
      if (values.containsKey(field.getKey())) {
        field.getValue().set(built, values.get(field.getKey()));
      }
    }
    return built;
  }
}
