package dev.eventweaver.agent.outbox.codec;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.JdkInternals;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Proxy;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.AbstractCollection;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EventObject;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The properties of a class, and how to make an object of it. */
final class ClassSchema {
  /** These have no state, or only caches. */
  private static final Set<Class<?>> JDK_BASES =
      Set.of(
          Object.class,
          Record.class,
          Number.class,
          EventObject.class,
          AbstractCollection.class,
          AbstractList.class,
          AbstractSet.class,
          AbstractMap.class);

  private static final Pattern REQUEST =
      Pattern.compile(
          "(javax|jakarta)\\.servlet\\.(ServletRequest|ServletResponse|http\\.HttpSession)|org\\.springframework\\.web\\.(context\\.request\\.RequestAttributes|multipart\\.MultipartFile|server\\.ServerWebExchange)");
  private static final Set<String> CREDENTIALS =
      Set.of(
          "org.springframework.security.core.Authentication",
          "org.springframework.security.core.CredentialsContainer");

  private final Class<?> type;
  private final Map<String, Property> properties = new LinkedHashMap<>();
  private final Set<String> unmapped = new HashSet<>();
  private final Map<Type, Type> inherited = new HashMap<>();
  private final Set<String> supertypes = new HashSet<>();
  private final boolean hasDomainEvents;
  private final Constructor<?> constructor;

  /** Whether its constructor was seen to keep what it is given. Only a record's has to. */
  volatile boolean triedConstructor;

  ClassSchema(Class<?> type) throws Unstorable {
    this.type = type;
    vet(type);
    boolean publishes = false;
    try {
      for (Class<?> each : Classes.hierarchy(type)) {
        supertypes.add(each.getName());
        inherit(each.getGenericSuperclass());
        Arrays.stream(each.getGenericInterfaces()).forEach(this::inherit);
        publishes |=
            Classes.isApplication(each)
                && Arrays.stream(each.getDeclaredMethods())
                    .flatMap(method -> Arrays.stream(method.getDeclaredAnnotations()))
                    .anyMatch(
                        annotation ->
                            annotation
                                .annotationType()
                                .getName()
                                .equals("org.springframework.data.domain.DomainEvents"));
      }
      JdkInternals.open(type);
      constructor = type.isRecord() ? readComponents() : readFields();
      constructor.setAccessible(true);
      properties.values().stream()
          .filter(Property::isUnmapped)
          .forEach(each -> unmapped.add(each.name()));
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      throw new Unstorable(
          "a class that the agent cannot build (" + e + "); publish its values instead");
    }
    hasDomainEvents = publishes;
  }

  /** Refuses a type of which no object can be stored, whatever its class. */
  static void vet(Class<?> type) throws Unstorable {
    Set<Class<?>> hierarchy = Classes.hierarchy(type);
    if (hierarchy.stream().anyMatch(each -> REQUEST.matcher(each.getName()).matches())) {
      throw new Unstorable(
          "part of an HTTP request, and ends with it; copy what the listener needs into the event");
    }
    for (Class<?> each : hierarchy) {
      if (each.isHidden() || each.isAnonymousClass() || Proxy.isProxyClass(each)) {
        throw new Unstorable(
            "a lambda, a proxy or an anonymous class, which has no lasting name; publish its result, or an object of a named class");
      }
      if (!each.isInterface()
          && !Classes.isApplication(each)
          && !JDK_BASES.contains(each)
          && !Throwable.class.isAssignableFrom(each)) {
        throw new Unstorable(
            (each == type ? "a class" : "derived from " + each.getName() + ", a class")
                + " of the JDK that is no plain value; publish its contents, or a name for it, instead");
      }
    }
  }

  /** Refuses a type whose objects must not be copied into a row. */
  static void vetSecrets(Class<?> type) throws Unstorable {
    if (Classes.hierarchy(type).stream().map(Class::getName).anyMatch(CREDENTIALS::contains)) {
      throw new Unstorable("a holder of credentials; publish the user's name or id instead");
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
      add(Property.of(component.getName(), type.getDeclaredField(component.getName())));
    }
    return type.getDeclaredConstructor(
        Arrays.stream(type.getRecordComponents())
            .map(RecordComponent::getType)
            .toArray(Class<?>[]::new));
  }

  private Constructor<?> readFields() throws ReflectiveOperationException {
    boolean thrown = Throwable.class.isAssignableFrom(type);
    List<Field> transients = new ArrayList<>();
    for (Class<?> each = type;
        thrown ? each != Throwable.class : Classes.isApplication(each);
        each = each.getSuperclass()) {
      JdkInternals.open(each);
      for (Field field : each.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())
            && !field.getName().startsWith("$$_hibernate_")) {
          if (!Modifier.isTransient(field.getModifiers())) {
            add(field);
          } else if (Classes.isApplication(each)) {
            transients.add(field);
          }
        }
      }
    }
    // Last, so that they take no name that another field has in the rows of 0.2.0.
    transients.forEach(this::add);
    if (thrown) {
      Property.ofThrowable().forEach(this::add);
      return runningOnly(Throwable.class.getConstructor());
    }
    if (EventObject.class.isAssignableFrom(type)) {
      add(Property.source());
      return runningOnly(EventObject.class.getConstructor(Object.class));
    }
    try {
      // It gives the fields that a row lacks their initial values.
      return type.getDeclaredConstructor();
    } catch (NoSuchMethodException none) {
      return runningOnly(Object.class.getConstructor());
    }
  }

  private void add(Field field) {
    boolean hidden = properties.containsKey(field.getName());
    add(
        Property.of(
            hidden ? field.getDeclaringClass().getName() + "." + field.getName() : field.getName(),
            field));
  }

  private void add(Property property) {
    properties.put(property.name(), property);
  }

  /** A constructor of this class that runs only one of a superclass, as deserialization does. */
  private Constructor<?> runningOnly(Constructor<?> base) throws ReflectiveOperationException {
    Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
    return (Constructor<?>)
        factory
            .getMethod("newConstructorForSerialization", Class.class, Constructor.class)
            .invoke(factory.getMethod("getReflectionFactory").invoke(null), type, base);
  }

  Collection<Property> properties() {
    return properties.values();
  }

  boolean has(String property) {
    return properties.containsKey(property);
  }

  boolean is(String supertype) {
    return supertypes.contains(supertype);
  }

  /** As {@link Property#isUnmapped}. */
  boolean isUnmapped(Property property) {
    return unmapped.contains(property.name());
  }

  /**
   * Whether it is an aggregate of Spring Data's, which holds its events until they are published.
   */
  boolean hasDomainEvents() {
    return hasDomainEvents;
  }

  /** What the class and its supertypes give for the type variables of their supertypes. */
  Map<Type, Type> inherited() {
    return inherited;
  }

  /**
   * The types that a property may have, of which a row need not name the last. The JDK declares a
   * source as Object, and what the constructors take says more.
   */
  List<Declared> placesOf(Property property, Declared.Variables variables) {
    List<Declared> places = new ArrayList<>();
    if (property.name().equals(Property.SOURCE)) {
      Arrays.stream(type.getDeclaredConstructors())
          .flatMap(each -> Arrays.stream(each.getGenericParameterTypes()))
          .map(variables::resolve)
          .filter(each -> Classes.isApplication(each.raw()))
          .forEach(places::add);
    }
    places.add(variables.resolve(property.type()));
    return places;
  }

  /** An object whose properties are yet to be set. */
  Object allocate() throws ReflectiveOperationException {
    return has(Property.SOURCE) ? constructor.newInstance(type) : constructor.newInstance();
  }

  Object record(List<@Nullable Object> components) throws ReflectiveOperationException {
    return constructor.newInstance(components.toArray());
  }
}
