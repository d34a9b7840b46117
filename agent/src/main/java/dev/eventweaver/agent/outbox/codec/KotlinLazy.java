package dev.eventweaver.agent.outbox.codec;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A property that Kotlin computes {@code by lazy}. One that has no value yet is stored as what its
 * initializer has captured, so that the publisher runs none of it. The field alone says which
 * initializer that is.
 */
final class KotlinLazy {
  private static final String SUFFIX = "$delegate";

  private KotlinLazy() {}

  static boolean isOne(Property property) {
    return property.field() != null
        && property.field().getType().getName().equals("kotlin.Lazy")
        && property.name().endsWith(SUFFIX);
  }

  /** Null if it has its value. */
  static @Nullable List<@Nullable Object> capturedBy(Object lazy, Field field, LibraryAccess access)
      throws ReflectiveOperationException, Unstorable {
    if (access.get(lazy, "isInitialized").equals(true)) {
      return null;
    }
    Object initializer = requireNonNull(access.field(lazy, "initializer"));
    List<@Nullable Object> captured = new ArrayList<>();
    Fields.ofInstances(initializer.getClass()).stream()
        .filter(each -> each.getDeclaringClass() == initializer.getClass())
        .forEach(each -> captured.add(Fields.read(each, initializer)));
    if (!initializer.getClass().getName().startsWith(field.getDeclaringClass().getName() + "$")
        || initializerOf(field, captured.size()) == null) {
      throw new Unstorable(
          "a lazy property whose initializer is not written in place; read it before the event is published");
    }
    return captured;
  }

  static Object of(@Nullable Object value, Field field) throws ReflectiveOperationException {
    return Class.forName("kotlin.InitializedLazyImpl", true, field.getType().getClassLoader())
        .getConstructor(Object.class)
        .newInstance(value);
  }

  static Object computing(List<@Nullable Object> captured, Field field)
      throws ReflectiveOperationException {
    Executable initializer = initializerOf(field, captured.size());
    if (initializer == null) {
      throw new NoSuchMethodException("the initializer of " + field.getName());
    }
    initializer.setAccessible(true);
    Class<?> function =
        Class.forName("kotlin.jvm.functions.Function0", false, field.getType().getClassLoader());
    Object made =
        initializer instanceof Constructor<?> ofClass
            ? ofClass.newInstance(captured.toArray())
            : MethodHandleProxies.asInterfaceInstance(
                function,
                MethodHandles.insertArguments(
                    MethodHandles.lookup().unreflect((Method) initializer), 0, captured.toArray()));
    Method lazy =
        Class.forName("kotlin.LazyKt", true, function.getClassLoader()).getMethod("lazy", function);
    lazy.setAccessible(true);
    return lazy.invoke(null, made);
  }

  /** Kotlin 2 makes it a method, whose own lambdas have longer names. Kotlin 1 makes it a class. */
  private static @Nullable Executable initializerOf(Field field, int captures) {
    Class<?> owner = field.getDeclaringClass();
    String property = field.getName().substring(0, field.getName().length() - SUFFIX.length());
    Class<?> ofKotlin1 =
        Classes.find(owner.getName() + "$" + property + "$2", owner.getClassLoader());
    Stream<? extends Executable> candidates =
        Stream.concat(
            Arrays.stream(owner.getDeclaredMethods())
                .filter(
                    each ->
                        Modifier.isStatic(each.getModifiers())
                            && each.getName()
                                .matches(Pattern.quote(property) + "_delegate\\$lambda\\$\\d+")),
            ofKotlin1 == null
                ? Stream.empty()
                : Arrays.stream(ofKotlin1.getDeclaredConstructors()));
    return candidates.filter(each -> each.getParameterCount() == captures).findFirst().orElse(null);
  }
}
