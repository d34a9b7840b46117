package dev.eventweaver.spel;

import dev.eventweaver.reflect.Headroom;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds spring-expression and has it parse conditions. This class refers to none of Spring's, and
 * has no static initialiser, so that {@link #lend} is safe anywhere.
 */
public final class Conditions {
  private static final String PARSER =
      "org.springframework.expression.spel.standard.SpelExpressionParser";
  private static final String SPRING_CORE = "org.springframework.util.ReflectionUtils";
  private static final String CONDITION = "dev.eventweaver.spel.SpelCondition";

  private static volatile @Nullable Supplier<ClassLoader> lent;

  private Conditions() {}

  /** Offers a last resort: a loader with spring-expression in it. */
  public static void lend(@Nullable Supplier<ClassLoader> library) {
    lent = library;
  }

  /**
   * Parses a condition. Given the named objects, the result tests an event and a listener's
   * argument.
   *
   * @param declarations the listener method and all that it overrides
   * @throws IllegalArgumentException with the cause and the remedy
   */
  @SuppressWarnings("unchecked") // The type that SpelCondition implements.
  public static Function<Function<String, Object>, BiPredicate<Object, Object>> parse(
      String text, Class<?> listener, List<Method> declarations) {
    try {
      Class<?> condition = implementation(listener);
      open(condition, listener, declarations.get(0));
      return (Function<Function<String, Object>, BiPredicate<Object, Object>>)
          condition
              .getConstructor(String.class, Class.class, List.class, BooleanSupplier.class)
              .newInstance(text, listener, declarations, (BooleanSupplier) Headroom::isAmple);
    } catch (ReflectiveOperationException | LinkageError e) {
      if (e.getCause() instanceof IllegalArgumentException unparsable) {
        throw unparsable;
      }
      throw new IllegalArgumentException(
          "spring-expression does not load ("
              + Objects.requireNonNullElse(e.getCause(), e)
              + "). Use version 5.3 or later, with its dependencies.",
          e);
    }
  }

  private static Class<?> implementation(Class<?> listener) throws ClassNotFoundException {
    ClassLoader core = Conditions.class.getClassLoader();
    Class<?> parser = find(PARSER, core);
    if (parser != null) {
      Conditions.class.getModule().addReads(parser.getModule());
      Conditions.class.getModule().addReads(Class.forName(SPRING_CORE, false, core).getModule());
      return Class.forName(CONDITION, true, core);
    }
    parser = find(PARSER, listener.getClassLoader());
    Supplier<ClassLoader> library = lent;
    if (parser == null && library != null) {
      parser = find(PARSER, library.get());
    }
    if (parser == null) {
      throw new IllegalArgumentException(
          "its condition needs SpEL. Add org.springframework:spring-expression to the class path,"
              + " or run with the Eventweaver agent.");
    }
    return Annex.of(parser.getClassLoader()).loadClass(CONDITION);
  }

  private static @Nullable Class<?> find(String name, @Nullable ClassLoader loader) {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException absent) {
      return null;
    }
  }

  /** Passes on to Spring, which reads the properties, the access that modules have given core. */
  private static void open(Class<?> condition, Class<?> listener, Method method)
      throws ClassNotFoundException {
    Module core = Conditions.class.getModule();
    for (Class<?> type : List.of(condition, listener, method.getDeclaringClass())) {
      Module module = type.getModule();
      for (String name : module.isNamed() ? module.getPackages() : Set.<String>of()) {
        if (module.isOpen(name, core)) {
          module.addOpens(
              name, Class.forName(PARSER, false, condition.getClassLoader()).getModule());
          module.addOpens(
              name, Class.forName(SPRING_CORE, false, condition.getClassLoader()).getModule());
        }
      }
    }
  }

  /** A child of Spring's loader that holds a copy of {@code SpelCondition}. */
  private static final class Annex extends ClassLoader {
    /** Weak both ways: an annex pins core, whose class it is, as well as Spring. */
    private static final Map<ClassLoader, WeakReference<Annex>> ALL = new WeakHashMap<>();

    private Annex(ClassLoader spring) {
      super("eventweaver-conditions", spring);
    }

    static synchronized Annex of(ClassLoader spring) {
      WeakReference<Annex> known = ALL.get(spring);
      Annex annex = known == null ? null : known.get();
      if (annex == null) {
        annex = new Annex(spring);
        ALL.put(spring, new WeakReference<>(annex));
      }
      return annex;
    }

    /** Looks here first, since the parent may see core's own copy, which cannot see Spring. */
    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve)
        throws ClassNotFoundException {
      if (!name.startsWith(CONDITION)) {
        return super.loadClass(name, resolve);
      }
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      try (InputStream in =
          Conditions.class.getResourceAsStream("/" + name.replace('.', '/') + ".class")) {
        if (in == null) {
          throw new ClassNotFoundException(name);
        }
        byte[] bytes = in.readAllBytes();
        return defineClass(name, bytes, 0, bytes.length);
      } catch (IOException e) {
        throw new ClassNotFoundException(name, e);
      }
    }
  }
}
