package dev.eventweaver.reflect;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** An immutable type in which every variable is replaced by its value or marked as unknown. */
public final class GenericType implements Type {
  /** What a type says about its {@link #raw} class. */
  public enum Kind {
    /** That class. */
    EXACT,
    /** {@code ? extends} that class. */
    EXTENDS,
    /** {@code ? super} that class. */
    SUPER,
    /** A variable whose value was erased; the class is its bound. */
    UNKNOWN
  }

  private static final GenericType[] NONE = {};

  private final Kind kind;
  private final Class<?> raw;

  /** Empty for a raw type. An array has its element type's arguments. */
  private final GenericType[] arguments;

  private GenericType(Kind kind, Class<?> raw, GenericType[] arguments) {
    this.kind = kind;
    this.raw = raw;
    this.arguments = arguments;
  }

  /** A class whose type arguments, if it takes any, are unknown. */
  public static GenericType of(Class<?> raw) {
    return new GenericType(Kind.EXACT, raw, NONE);
  }

  /** A class with these type arguments. The array must not change afterwards. */
  public static GenericType of(Class<?> raw, GenericType... arguments) {
    return new GenericType(Kind.EXACT, raw, arguments);
  }

  /** A reflected type, with its variables as they stand in the context, if there is one. */
  public static GenericType resolve(Type type, @Nullable GenericType context) {
    if (type instanceof Class<?> plain) {
      return of(plain);
    }
    if (type instanceof GenericType resolved) {
      return resolved;
    }
    if (type instanceof ParameterizedType parameterized) {
      Type[] written = parameterized.getActualTypeArguments();
      GenericType[] arguments = new GenericType[written.length];
      for (int i = 0; i < written.length; i++) {
        arguments[i] = resolve(written[i], context);
      }
      return of((Class<?>) parameterized.getRawType(), arguments);
    }
    if (type instanceof GenericArrayType array) {
      return resolve(array.getGenericComponentType(), context).array();
    }
    if (type instanceof WildcardType wildcard) {
      boolean lower = wildcard.getLowerBounds().length > 0;
      GenericType bound =
          resolve((lower ? wildcard.getLowerBounds() : wildcard.getUpperBounds())[0], context);
      return bound.kind == Kind.UNKNOWN
          ? bound
          : new GenericType(lower ? Kind.SUPER : Kind.EXTENDS, bound.raw, bound.arguments);
    }
    return valueOf((TypeVariable<?>) type, context);
  }

  private static GenericType valueOf(TypeVariable<?> variable, @Nullable GenericType context) {
    if (context != null && variable.getGenericDeclaration() instanceof Class<?> declarer) {
      GenericType view = context.as(declarer);
      if (view != null && view.arguments.length > 0) {
        return view.arguments[Arrays.asList(declarer.getTypeParameters()).indexOf(variable)];
      }
    }
    // The bound's own arguments are left out: they may mention the variable again.
    Type bound = variable.getBounds()[0];
    Type erased = bound instanceof ParameterizedType generic ? generic.getRawType() : bound;
    return new GenericType(Kind.UNKNOWN, resolve(erased, context).raw, NONE);
  }

  /** How the type relates to its class. */
  public Kind kind() {
    return kind;
  }

  /** The class, or the bound of a wildcard or variable. */
  public Class<?> raw() {
    return raw;
  }

  /** The class or bound, or null if nothing is known. */
  public @Nullable Class<?> resolved() {
    return kind != Kind.EXACT && raw == Object.class ? null : raw;
  }

  /** How many type arguments were given; none for a raw type. */
  public int givenArguments() {
    return arguments.length;
  }

  /** A type argument, which for a raw type is unknown. */
  public GenericType argument(int index) {
    return arguments.length > 0 ? arguments[index] : valueOf(raw.getTypeParameters()[index], null);
  }

  /** The type of an array's elements, or null if this is no array. */
  public @Nullable GenericType component() {
    return raw.isArray() ? new GenericType(kind, raw.componentType(), arguments) : null;
  }

  /** The type of an array of this type. */
  public GenericType array() {
    return new GenericType(kind, raw.arrayType(), arguments);
  }

  /** This type seen as one of its supertypes, or null if that is not one. */
  public @Nullable GenericType as(Class<?> supertype) {
    if (raw == supertype) {
      return this;
    }
    if (!supertype.isAssignableFrom(raw)) {
      return null;
    }
    if (supertype.isArray()) {
      GenericType element = of(raw.componentType(), arguments).as(supertype.componentType());
      return element == null ? null : of(supertype, element.arguments);
    }
    for (GenericType parent : parents()) {
      GenericType view = parent.as(supertype);
      if (view != null) {
        return view;
      }
    }
    return of(supertype);
  }

  private List<GenericType> parents() {
    List<GenericType> parents = new ArrayList<>();
    for (Type implemented : raw.getGenericInterfaces()) {
      parents.add(resolve(implemented, this));
    }
    Type extended = raw.getGenericSuperclass();
    if (extended != null) {
      parents.add(resolve(extended, this));
    }
    return parents;
  }

  /** Whether a value of the other type fits this one. Arguments are invariant, bounds apply. */
  public boolean isAssignableFrom(GenericType other) {
    if (kind == Kind.SUPER) {
      return (other.kind == Kind.EXACT || other.kind == Kind.SUPER)
          && other.spelledOut().isAssignableFrom(of(raw, arguments));
    }
    if (other.kind == Kind.SUPER) {
      return raw == Object.class;
    }
    if (arguments.length == 0) {
      return Hierarchy.boxed(raw).isAssignableFrom(Hierarchy.boxed(other.raw));
    }
    GenericType view = other.as(raw);
    if (view == null || (raw.isArray() && view.arguments.length == 0)) {
      return false;
    }
    for (int i = 0; i < arguments.length; i++) {
      if (!arguments[i].contains(view.argument(i))) {
        return false;
      }
    }
    return true;
  }

  private boolean contains(GenericType argument) {
    boolean wildcard = argument.kind == Kind.EXTENDS || argument.kind == Kind.SUPER;
    boolean eligible =
        switch (kind) {
          case EXACT -> raw == argument.raw && !wildcard;
          case UNKNOWN -> argument.kind != Kind.SUPER;
          case EXTENDS, SUPER -> true;
        };
    return eligible && isAssignableFrom(argument);
  }

  /** The class or bound itself, with an unknown for each argument that a raw type lacks. */
  private GenericType spelledOut() {
    GenericType[] all = new GenericType[Math.max(arguments.length, raw.getTypeParameters().length)];
    for (int i = 0; i < all.length; i++) {
      all[i] = argument(i);
    }
    return of(raw, all);
  }

  /** Whether this type, or a supertype, has an argument about which nothing is known. */
  public boolean isErased() {
    if (hasUnknownArgument()) {
      return true;
    }
    for (GenericType parent : parents()) {
      if (parent.isErased()) {
        return true;
      }
    }
    return false;
  }

  private boolean hasUnknownArgument() {
    for (GenericType argument : arguments) {
      if (argument.kind == Kind.UNKNOWN
          || (argument.kind == Kind.EXTENDS && argument.raw == Object.class)
          || argument.hasUnknownArgument()) {
        return true;
      }
    }
    return arguments.length == 0 && raw.getTypeParameters().length > 0;
  }

  /** This type in the JDK's terms: a {@link Class} or a {@link ParameterizedType}. */
  public Type reflected() {
    return arguments.length == 0 || raw.isArray() ? raw : new Parameterized(this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GenericType that
        && kind == that.kind
        && raw == that.raw
        && Arrays.equals(arguments, that.arguments);
  }

  @Override
  public int hashCode() {
    return raw.hashCode() * 31 + Arrays.hashCode(arguments);
  }

  @Override
  public String toString() {
    StringJoiner name = new StringJoiner(", ", raw.getTypeName() + "<", ">");
    name.setEmptyValue(raw.getTypeName());
    for (GenericType argument : arguments) {
      name.add(argument.toString());
    }
    return switch (kind) {
      case EXACT -> name.toString();
      case SUPER -> "? super " + name;
      case EXTENDS, UNKNOWN -> raw == Object.class ? "?" : "? extends " + name;
    };
  }

  private record Parameterized(GenericType type) implements ParameterizedType {
    @Override
    public Type[] getActualTypeArguments() {
      Type[] reflected = new Type[type.arguments.length];
      for (int i = 0; i < reflected.length; i++) {
        GenericType argument = type.arguments[i];
        reflected[i] = argument.kind == Kind.EXACT ? argument.reflected() : argument;
      }
      return reflected;
    }

    @Override
    public Type getRawType() {
      return type.raw;
    }

    @Override
    public @Nullable Type getOwnerType() {
      return type.raw.getDeclaringClass();
    }

    @Override
    public String toString() {
      return type.toString();
    }
  }
}
