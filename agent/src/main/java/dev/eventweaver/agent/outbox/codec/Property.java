package dev.eventweaver.agent.outbox.codec;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.JdkInternals;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.EventObject;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One part of an object's state: a field, or what stands for a private one of the JDK's.
 *
 * @param name its name in a row
 * @param isTransient by its modifier; such a property is left out if it cannot be stored
 */
record Property(
    String name,
    Type type,
    @Nullable Field field,
    boolean isTransient,
    Getter getter,
    Setter setter) {
  static final String SOURCE = "@source";

  interface Getter {
    @Nullable Object get(Object owner) throws ReflectiveOperationException;
  }

  interface Setter {
    void set(Object owner, @Nullable Object value) throws ReflectiveOperationException;
  }

  static Property of(String name, Field field) {
    field.setAccessible(true);
    return new Property(
        name,
        field.getGenericType(),
        field,
        Modifier.isTransient(field.getModifiers()),
        field::get,
        field::set);
  }

  static Property source() throws NoSuchFieldException {
    Field source = opened(EventObject.class, "source");
    return new Property(
        SOURCE, Object.class, null, false, owner -> ((EventObject) owner).getSource(), source::set);
  }

  static List<Property> ofThrowable() throws NoSuchFieldException {
    Field message = opened(Throwable.class, "detailMessage");
    Field cause = opened(Throwable.class, "cause");
    // The JVM words the message of a NullPointerException on demand, and an exception without a
    // cause has itself there.
    return List.of(
        new Property(
            "@message",
            String.class,
            null,
            false,
            owner ->
                owner.getClass() == NullPointerException.class
                    ? ((Throwable) owner).getMessage()
                    : message.get(owner),
            message::set),
        new Property(
            "@cause",
            Throwable.class,
            null,
            false,
            owner -> cause.get(owner) == owner ? null : cause.get(owner),
            (owner, value) -> cause.set(owner, value == null ? owner : value)),
        new Property(
            "@stack",
            StackTraceElement[].class,
            null,
            false,
            owner -> ((Throwable) owner).getStackTrace(),
            (owner, value) -> ((Throwable) owner).setStackTrace((StackTraceElement[]) value)),
        new Property(
            "@suppressed",
            Throwable[].class,
            null,
            false,
            owner -> ((Throwable) owner).getSuppressed(),
            (owner, value) ->
                Arrays.stream((Throwable[]) requireNonNull(value))
                    .forEach(((Throwable) owner)::addSuppressed)));
  }

  private static Field opened(Class<?> type, String name) throws NoSuchFieldException {
    JdkInternals.open(type);
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  /** For messages. */
  String label() {
    return name.startsWith("@") ? name.substring(1) : name;
  }

  /** Whether JPA leaves it out of an entity's row, so that loading does not bring it back. */
  boolean isUnmapped() {
    return field != null
        && (isTransient
            || Stream.<AnnotatedElement>concat(
                    Stream.of(field),
                    Arrays.stream(field.getDeclaringClass().getDeclaredMethods())
                        .filter(
                            method ->
                                method.getName().equalsIgnoreCase("get" + name)
                                    || method.getName().equalsIgnoreCase("is" + name)))
                .flatMap(each -> Arrays.stream(each.getDeclaredAnnotations()))
                .anyMatch(
                    annotation ->
                        annotation.annotationType().getName().endsWith(".persistence.Transient")));
  }
}
