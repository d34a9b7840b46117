package dev.eventweaver.dispatch;

import dev.eventweaver.spi.Interceptor;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What the agent and the test recorder plug in, for all routers. It has no static initialiser, so
 * it can be used in the middle of any other class's.
 */
public final class Hooks {
  /** All publications go through it. */
  public static volatile @Nullable Interceptor interceptor;

  /** Sees each event before its listeners do. */
  public static volatile @Nullable BiConsumer<Router, Object> recorder;

  private Hooks() {}

  /** Whether publications may take the fast path. */
  public static boolean idle() {
    return interceptor == null && recorder == null;
  }
}
