package dev.eventweaver.dispatch;

import dev.eventweaver.spi.Interceptor;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What the agent and the test recorder plug in, for all routers. It has no static initialiser, so
 * it can be used in the middle of any other class's.
 */
public final class Hooks {
  static volatile @Nullable Interceptor interceptor;
  static volatile @Nullable BiConsumer<Router, Object> recorder;

  private Hooks() {}

  /** Routes all publications through the interceptor, or none if it is null. */
  public static void intercept(@Nullable Interceptor interceptor) {
    Hooks.interceptor = interceptor;
  }

  /** Shows each event to the recorder before its listeners, or none if it is null. */
  public static void record(@Nullable BiConsumer<Router, Object> recorder) {
    Hooks.recorder = recorder;
  }

  /** Whether publications may take the fast path. */
  public static boolean idle() {
    return interceptor == null && recorder == null;
  }
}
