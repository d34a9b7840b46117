package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.weave.JoinPoint.Style;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Temporary advice, for an {@link TemporaryAdvice}. It goes into every overload of its methods, but
 * for private ones that serve an open one: those take other arguments, which vary with the version.
 */
public final class Probe {
  private final String type;
  private final @Nullable Class<?> implemented;
  final List<String> methods;
  final Style style;
  final Advice advice;

  private Probe(
      String type, @Nullable Class<?> implemented, Style style, Advice advice, String[] methods) {
    this.type = type.replace('.', '/');
    this.implemented = implemented;
    this.style = style;
    this.advice = advice;
    this.methods = List.of(methods);
  }

  /**
   * In the class with this binary name, which must have at least one of the methods. A class of the
   * bootstrap loader must be loaded by now.
   */
  public static Probe in(String className, Style style, Advice advice, String... methods) {
    return new Probe(className, null, style, advice, methods);
  }

  /**
   * In all classes that implement one of the JDK's interfaces. A class that is only being loaded is
   * judged by whether it mentions the interface's package, so the advice must check its receiver.
   */
  public static Probe inAll(Class<?> implemented, Style style, Advice advice, String... methods) {
    return new Probe(implemented.getPackageName() + ".", implemented, style, advice, methods);
  }

  boolean isByName() {
    return implemented == null;
  }

  boolean concerns(Class<?> loaded) {
    return implemented == null
        ? loaded.getName().length() == type.length()
            && loaded.getName().replace('.', '/').equals(type)
        : !loaded.isInterface() && implemented.isAssignableFrom(loaded);
  }

  /** Takes the internal name of a class that is being loaded, and its bytes as Latin-1. */
  boolean mayConcern(String name, String classFile) {
    return implemented == null ? name.equals(type) : classFile.contains(type);
  }

  /** Whether a class that it concerns has anything to advise. */
  boolean isDueIn(Class<?> loaded) {
    try {
      return isByName()
          || Arrays.stream(loaded.getDeclaredMethods())
              .anyMatch(method -> methods.contains(method.getName()));
    } catch (LinkageError cannotTell) {
      return true;
    }
  }

  @Override
  public String toString() {
    return (implemented == null ? type.replace('/', '.') : implemented.getName())
        + "."
        + methods.get(0);
  }
}
