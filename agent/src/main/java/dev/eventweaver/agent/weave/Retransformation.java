package dev.eventweaver.agent.weave;

import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.ArrayList;
import java.util.List;

/** Has loaded classes pass through the transformers again. */
final class Retransformation {
  private Retransformation() {}

  /** Returns the classes that the JVM refused, which stay as they were. */
  static List<Class<?>> of(Instrumentation instrumentation, List<Class<?>> classes) {
    List<Class<?>> refused = new ArrayList<>();
    if (classes.isEmpty()) {
      return refused;
    }
    ParameterNames names = new ParameterNames(ParameterNames.GET_LOST ? classes : List.of());
    instrumentation.addTransformer(names, true);
    try {
      together(instrumentation, classes, refused);
    } finally {
      instrumentation.removeTransformer(names);
    }
    return refused;
  }

  /** One class that the JVM refuses fails the whole batch, so then each is tried alone. */
  private static void together(
      Instrumentation instrumentation, List<Class<?>> classes, List<Class<?>> refused) {
    try {
      instrumentation.retransformClasses(classes.toArray(new Class<?>[0]));
    } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError fault) {
      if (classes.size() == 1) {
        Weaver.report(classes.get(0).getName(), fault);
        refused.add(classes.get(0));
      } else {
        classes.forEach(type -> together(instrumentation, List.of(type), refused));
      }
    }
  }
}
