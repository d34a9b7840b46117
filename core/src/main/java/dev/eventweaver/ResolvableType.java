package dev.eventweaver;

import dev.eventweaver.reflect.GenericType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A type with its type arguments: the part of Spring's class of this name that events need. */
public final class ResolvableType {
  /** The answer where there is no such type. */
  public static final ResolvableType NONE = new ResolvableType(null);

  final @Nullable GenericType type;

  ResolvableType(@Nullable GenericType type) {
    this.type = type;
  }

  private static ResolvableType of(@Nullable GenericType type) {
    return type == null ? NONE : new ResolvableType(type);
  }

  /** A class, with any type arguments unknown. Null stands for {@code Object}. */
  public static ResolvableType forClass(@Nullable Class<?> type) {
    return of(GenericType.of(type == null ? Object.class : type));
  }

  /** A supertype, with the type arguments that a class gives it. */
  public static ResolvableType forClass(Class<?> baseType, Class<?> implementationClass) {
    GenericType view = GenericType.of(implementationClass).as(baseType);
    return view == null ? forClass(baseType) : of(view);
  }

  /** The same as {@link #forClass(Class)}. */
  public static ResolvableType forRawClass(@Nullable Class<?> type) {
    return forClass(type);
  }

  /** A class with these type arguments. */
  public static ResolvableType forClassWithGenerics(Class<?> type, Class<?>... generics) {
    GenericType[] arguments = argumentsFor(type, generics.length);
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = GenericType.of(generics[i]);
    }
    return of(GenericType.of(type, arguments));
  }

  /** A class with these type arguments, which may have their own. */
  public static ResolvableType forClassWithGenerics(Class<?> type, ResolvableType... generics) {
    GenericType[] arguments = argumentsFor(type, generics.length);
    for (int i = 0; i < arguments.length; i++) {
      GenericType given = generics[i].type;
      arguments[i] = given != null ? given : GenericType.of(type).argument(i);
    }
    return of(GenericType.of(type, arguments));
  }

  private static GenericType[] argumentsFor(Class<?> type, int given) {
    int needed = type.getTypeParameters().length;
    if (given != needed) {
      throw new IllegalArgumentException(
          type.getName() + " takes " + needed + " type arguments, but was given " + given);
    }
    return new GenericType[given];
  }

  /** What a {@link ResolvableTypeProvider} says of itself, or else the object's class. */
  public static ResolvableType forInstance(@Nullable Object instance) {
    ResolvableType provided =
        instance instanceof ResolvableTypeProvider provider ? provider.getResolvableType() : null;
    if (provided != null) {
      return provided;
    }
    return instance == null ? NONE : forClass(instance.getClass());
  }

  /** A reflected type. */
  public static ResolvableType forType(@Nullable Type type) {
    return type == null ? NONE : of(GenericType.resolve(type, null));
  }

  /** A reflected type, with its variables as they stand in the owner. */
  public static ResolvableType forType(@Nullable Type type, @Nullable ResolvableType owner) {
    return type == null ? NONE : of(GenericType.resolve(type, owner == null ? null : owner.type));
  }

  /** A captured type. */
  public static ResolvableType forType(ParameterizedTypeReference<?> reference) {
    return forType(reference.getType());
  }

  /** A field's type. */
  public static ResolvableType forField(Field field) {
    return forType(field.getGenericType());
  }

  /** The type of a method's parameter. */
  public static ResolvableType forMethodParameter(Method method, int index) {
    return forType(method.getGenericParameterTypes()[index]);
  }

  /** A field's type, as a subclass sees it. */
  public static ResolvableType forField(Field field, Class<?> implementationClass) {
    return forType(field.getGenericType(), forClass(implementationClass));
  }

  /** The type of a method's parameter, as a subclass sees it. */
  public static ResolvableType forMethodParameter(
      Method method, int index, Class<?> implementationClass) {
    return forType(method.getGenericParameterTypes()[index], forClass(implementationClass));
  }

  /** A method's return type. */
  public static ResolvableType forMethodReturnType(Method method) {
    return forType(method.getGenericReturnType());
  }

  /** A method's return type, as a subclass sees it. */
  public static ResolvableType forMethodReturnType(Method method, Class<?> implementationClass) {
    return forType(method.getGenericReturnType(), forClass(implementationClass));
  }

  /** The type of a constructor's parameter. */
  public static ResolvableType forConstructorParameter(Constructor<?> constructor, int index) {
    return forType(constructor.getParameters()[index].getParameterizedType());
  }

  /** An array of the given type. */
  public static ResolvableType forArrayComponent(ResolvableType componentType) {
    return componentType.type == null ? NONE : of(componentType.type.array());
  }

  /** The class or bound, or null if nothing is known. */
  public @Nullable Class<?> resolve() {
    return type == null ? null : type.resolved();
  }

  /** The class or bound, or the fallback if nothing is known. */
  public Class<?> resolve(Class<?> fallback) {
    Class<?> resolved = resolve();
    return resolved == null ? fallback : resolved;
  }

  /** The class or bound, or {@code Object} if nothing is known. */
  public Class<?> toClass() {
    return resolve(Object.class);
  }

  /** The class, or null for a wildcard or a variable. */
  public @Nullable Class<?> getRawClass() {
    return type != null && type.kind() == GenericType.Kind.EXACT ? type.raw() : null;
  }

  /** This type as a {@link Class} or a {@link ParameterizedType}. */
  public Type getType() {
    return type == null ? Object.class : type.reflected();
  }

  /** This type seen as one of its supertypes, or {@link #NONE}. */
  public ResolvableType as(Class<?> supertype) {
    return type == null ? NONE : of(type.as(supertype));
  }

  /** This type as a {@link Collection}, or {@link #NONE}. */
  public ResolvableType asCollection() {
    return as(Collection.class);
  }

  /** This type as a {@link Map}, or {@link #NONE}. */
  public ResolvableType asMap() {
    return as(Map.class);
  }

  /** Whether this is an array. */
  public boolean isArray() {
    return toClass().isArray();
  }

  /** The type of an array's elements, or {@link #NONE}. */
  public ResolvableType getComponentType() {
    return type == null ? NONE : of(type.component());
  }

  /** The interfaces that the class itself declares, with their type arguments. */
  public ResolvableType[] getInterfaces() {
    return Arrays.stream(toClass().getInterfaces()).map(this::as).toArray(ResolvableType[]::new);
  }

  /** The superclass with its type arguments, or {@link #NONE}. */
  public ResolvableType getSuperType() {
    Class<?> superclass = toClass().getSuperclass();
    return superclass == null ? NONE : as(superclass);
  }

  /** Whether the class takes type arguments. */
  public boolean hasGenerics() {
    return toClass().getTypeParameters().length > 0;
  }

  /** Whether a type argument, here or in a supertype, is unknown. */
  public boolean hasUnresolvableGenerics() {
    return type != null && type.isErased();
  }

  /** The type arguments. */
  public ResolvableType[] getGenerics() {
    ResolvableType[] generics = new ResolvableType[toClass().getTypeParameters().length];
    for (int i = 0; type != null && i < generics.length; i++) {
      generics[i] = of(type.argument(i));
    }
    return generics;
  }

  /** A type argument, one level deeper for each index, or {@link #NONE}; by default the first. */
  public ResolvableType getGeneric(int... indexes) {
    ResolvableType generic = this;
    for (int index : indexes.length == 0 ? new int[1] : indexes) {
      ResolvableType[] generics = generic.getGenerics();
      generic = index >= 0 && index < generics.length ? generics[index] : NONE;
    }
    return generic;
  }

  /** The class of {@link #getGeneric}, or null if it is unknown. */
  public @Nullable Class<?> resolveGeneric(int... indexes) {
    return getGeneric(indexes).resolve();
  }

  /** The classes of the type arguments, with null for each that is unknown. */
  public @Nullable Class<?>[] resolveGenerics() {
    return Arrays.stream(getGenerics()).map(ResolvableType::resolve).toArray(Class<?>[]::new);
  }

  /** The classes of the type arguments, with the fallback for each that is unknown. */
  public Class<?>[] resolveGenerics(Class<?> fallback) {
    return Arrays.stream(getGenerics()).map(g -> g.resolve(fallback)).toArray(Class<?>[]::new);
  }

  /** Whether a value of the other type fits this one. */
  public boolean isAssignableFrom(ResolvableType other) {
    return type != null && other.type != null && type.isAssignableFrom(other.type);
  }

  /** Whether a value of the class fits this type. */
  public boolean isAssignableFrom(Class<?> other) {
    return isAssignableFrom(forClass(other));
  }

  /** Whether the object's class fits this type. */
  public boolean isInstance(@Nullable Object object) {
    return object != null && isAssignableFrom(object.getClass());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ResolvableType that && Objects.equals(type, that.type);
  }

  @Override
  public int hashCode() {
    return Objects.hashCode(type);
  }

  @Override
  public String toString() {
    return type == null ? "?" : type.toString();
  }
}
