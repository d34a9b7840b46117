package dev.eventweaver.hub;

import dev.eventweaver.support.Arguments;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the agent from enrolling the objects that core has built and will register itself. */
public final class Construction {
  private static final ThreadLocal<@Nullable Class<?>> EXPECTED = new ThreadLocal<>();

  private Construction() {}

  /** Calls the supplier. Instances of the type that it constructs on this thread are core's. */
  static <T> T of(Class<?> type, Supplier<T> supplier) {
    Class<?> outer = EXPECTED.get();
    EXPECTED.set(type);
    try {
      return Arguments.required(supplier.get(), "new " + type.getName());
    } finally {
      EXPECTED.set(outer);
    }
  }

  public static boolean isExpected(Object object) {
    Class<?> expected = EXPECTED.get();
    return expected != null && expected.isInstance(object);
  }
}
