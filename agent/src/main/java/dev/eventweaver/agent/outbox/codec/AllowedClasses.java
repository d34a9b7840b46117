package dev.eventweaver.agent.outbox.codec;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.net.URL;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.bytebuddy.jar.asm.ClassReader;
import org.jspecify.annotations.Nullable;

/**
 * Which classes a row may name. It decides by names and class files, so that no other class is ever
 * loaded for a row.
 */
final class AllowedClasses {
  private static final int MAX_CACHED = 10_000;

  /** Packages this deep are one owner's, also under {@code org.apache} or {@code io.github}. */
  private static final int OWNED_DEPTH = 3;

  private static final Pattern PLATFORM =
      Pattern.compile("(java|javax|jdk|sun|com\\.sun|dev\\.eventweaver\\.(agent|bridge))\\..*");

  /** With their supertypes, which may be an array's component or a {@code Class} value. */
  private static final Set<String> SUPPORTED =
      Stream.of(
              Scalar.types(),
              Container.types(),
              Stream.<Class<?>>of(Optional.class, Class.class, Throwable.class, Enum.class))
          .flatMap(types -> types)
          .flatMap(type -> Classes.hierarchy(type).stream())
          .map(Class::getName)
          .collect(Collectors.toSet());

  private static final Map<String, Class<?>> PRIMITIVES =
      Stream.<Class<?>>of(
              boolean.class,
              byte.class,
              char.class,
              short.class,
              int.class,
              long.class,
              float.class,
              double.class,
              void.class)
          .collect(Collectors.toMap(Class::getName, type -> type));

  private final ClassLoader loader;
  private final String listener;
  private final Supplier<List<String>> packages;

  /** The jars and folders of the listener and of its events. */
  private final Set<String> homes = new HashSet<>();

  private final Map<String, Boolean> allowed = new ConcurrentHashMap<>();
  private final Map<String, Set<String>> supertypes = new ConcurrentHashMap<>();
  private final Map<String, Class<?>> loaded = new ConcurrentHashMap<>();

  /**
   * @param packages those of {@code outbox-types=}, and those that the application has named as its
   *     own
   */
  AllowedClasses(
      ClassLoader loader, String listener, List<Declared> events, Supplier<List<String>> packages) {
    this.loader = loader;
    this.listener = listener;
    this.packages = packages;
    homes.add(locationOf(listener));
    events.stream()
        .map(Declared::raw)
        .filter(Classes::isApplication)
        .map(Class::getName)
        .filter(name -> !name.startsWith("org.springframework."))
        .forEach(name -> homes.add(locationOf(name)));
    homes.remove("");
  }

  /**
   * A place that is declared as a library's type has thereby named that type's subtypes. One of the
   * JDK's, such as Object, names none.
   */
  boolean admits(Class<?> declared, String name) {
    String element = elementOf(name);
    Class<?> meant = declared;
    while (meant.isArray()) {
      meant = meant.componentType();
    }
    return element.equals(meant.getName())
        || isAllowed(element)
        || (Classes.isApplication(meant) && supertypesOf(element).contains(meant.getName()));
  }

  private boolean isAllowed(String name) {
    Boolean known = allowed.get(name);
    if (known == null) {
      known =
          PRIMITIVES.containsKey(name)
              || SUPPORTED.contains(name)
              || name.equals(Container.CASE_INSENSITIVE)
              || isOwn(name)
              || isJdksEnumOrException(name);
      cache(allowed, name, known);
    }
    return known || isListed(name);
  }

  private boolean isListed(String name) {
    return packages.get().stream()
        .anyMatch(
            each ->
                name.equals(each) || name.startsWith(each + ".") || name.startsWith(each + "$"));
  }

  /**
   * In the listener's package or near it, or in its folder. A jar may hold libraries too, so there
   * the package must agree as well.
   */
  boolean isOwn(String name) {
    int common = commonPackages(name);
    int depth = (int) listener.chars().filter(c -> c == '.').count();
    String location = locationOf(name);
    return (common > 0 && common >= Math.min(depth, OWNED_DEPTH))
        || (homes.contains(location)
            && (location.startsWith("file:")
                || location.contains("-INF/classes")
                || common >= Math.min(depth, 2)));
  }

  private int commonPackages(String name) {
    int common = 0;
    for (int i = 0;
        i < Math.min(name.length(), listener.length()) && name.charAt(i) == listener.charAt(i);
        i++) {
      common += name.charAt(i) == '.' ? 1 : 0;
    }
    return common;
  }

  private boolean isJdksEnumOrException(String name) {
    return ClassLoader.getPlatformClassLoader().getResource(fileOf(name)) != null
        && (supertypesOf(name).contains(Enum.class.getName())
            || (name.startsWith("java.")
                && supertypesOf(name).contains(Throwable.class.getName())));
  }

  /** The first of these places that admits a class, and that class, which is not initialised. */
  Map.Entry<Declared, Class<?>> load(String name, List<Declared> choices, String where)
      throws Unreadable {
    for (Declared place : choices) {
      Class<?> type = admits(place.raw(), name) ? find(name) : null;
      if (type != null && place.boxed().isAssignableFrom(type)) {
        return Map.entry(place, type);
      }
    }
    throw rejection(name, choices, where);
  }

  /** The class of a {@code Class} value. */
  Class<?> named(String name, Class<?> bound, String where) throws Unreadable {
    Class<?> type = admits(bound, name) ? find(name) : null;
    if (type == null) {
      throw rejection(name, List.of(Declared.of(bound)), where);
    }
    return type;
  }

  /**
   * Which of a listener's event types a row is for. A collection's or a scalar's own class does not
   * matter, as it is never built.
   */
  Declared eventTypeOf(String name, List<Declared> choices) throws Unreadable {
    Set<String> all = isAllowed(elementOf(name)) ? Set.of() : supertypesOf(name);
    for (Declared place : choices) {
      if (all.contains(place.boxed().getName())
          && Stream.concat(Stream.of(Collection.class, Map.class), Scalar.ABSTRACT.stream())
              .anyMatch(kind -> all.contains(kind.getName()))) {
        return place;
      }
    }
    return load(name, choices, "the listener").getKey();
  }

  /** A class that is absent may be another deployment's, if its name could be the application's. */
  private Unreadable rejection(String name, List<Declared> choices, String where) {
    String element = elementOf(name);
    boolean mayBeOwn =
        isAllowed(element)
            || (!PLATFORM.matcher(element).matches()
                && (commonPackages(element) > 1
                    || choices.stream().anyMatch(each -> Classes.isApplication(each.raw()))));
    if (mayBeOwn && locationOf(element).isEmpty() && !loaded.containsKey(name)) {
      return new Unreadable(
          Unreadable.Prospect.ELSEWHERE, "There is no class " + Text.clip(name, 200) + ".");
    }
    return new Unreadable(
        Unreadable.Prospect.NONE,
        "The row names "
            + Text.clip(name, 200)
            + ", which "
            + where
            + " does not declare"
            + (isAllowed(element)
                ? "."
                : ", and which is neither the application's class, nor a plain value of the JDK, nor in outbox-types=."));
  }

  private @Nullable Class<?> find(String name) {
    return PRIMITIVES.containsKey(name)
        ? PRIMITIVES.get(name)
        : loaded.computeIfAbsent(name, unused -> Classes.find(name, loader));
  }

  private static String elementOf(String name) {
    if (!name.startsWith("[")) {
      return name;
    }
    return name.endsWith(";") && name.contains("[L")
        ? name.substring(name.indexOf("[L") + 2, name.length() - 1)
        : "int";
  }

  private static String fileOf(String name) {
    return name.replace('.', '/') + ".class";
  }

  /** Empty if the loader does not serve the class's file. */
  private String locationOf(String name) {
    URL url =
        name.matches("[\\p{javaJavaIdentifierPart}.]+") && !name.contains("..")
            ? loader.getResource(fileOf(name))
            : null;
    String location = url == null ? "" : url.toString();
    for (long parts = name.chars().filter(c -> c == '.').count(); parts >= 0; parts--) {
      location = location.substring(0, Math.max(0, location.lastIndexOf('/')));
    }
    return location;
  }

  /** With the class itself; none if its file cannot be read. */
  private Set<String> supertypesOf(String name) {
    Set<String> all = supertypes.get(name);
    if (all == null) {
      all = new HashSet<>();
      collect(name, all);
      cache(supertypes, name, all);
    }
    return all;
  }

  private void collect(String name, Set<String> all) {
    try {
      byte[] file = locationOf(name).isEmpty() ? null : Classes.bytes(name, loader);
      if (file != null && all.add(name)) {
        ClassReader header = new ClassReader(file);
        Stream.concat(
                Stream.ofNullable(header.getSuperName()), Arrays.stream(header.getInterfaces()))
            .forEach(each -> collect(each.replace('/', '.'), all));
      }
    } catch (IOException | IllegalArgumentException unreadable) {
      // Then nothing shows that it is a subtype.
    }
  }

  private static <T> void cache(Map<String, T> cache, String name, T value) {
    if (cache.size() < MAX_CACHED) {
      cache.put(name, value);
    }
  }
}
