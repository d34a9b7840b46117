package dev.eventweaver.agent.support.jvm;

import org.jspecify.annotations.Nullable;

/**
 * A thread local for the application's threads. What stays in a thread's map is of a JDK type, so
 * once the value is null again it pins no class loader, ours or the application's.
 */
public final class PerThread<T> {
  @SuppressWarnings("ThreadLocalUsage") // Each lives as long as the agent.
  private final ThreadLocal<@Nullable Object[]> cells = new ThreadLocal<>();

  @SuppressWarnings("unchecked")
  public @Nullable T get() {
    return (T) cell()[0];
  }

  /** Sets the value and returns the one before it. */
  @SuppressWarnings("unchecked")
  public @Nullable T swap(@Nullable T value) {
    @Nullable Object[] cell = cell();
    T previous = (T) cell[0];
    cell[0] = value;
    return previous;
  }

  private @Nullable Object[] cell() {
    @Nullable Object[] cell = cells.get();
    if (cell == null) {
      cell = new Object[1];
      cells.set(cell);
    }
    return cell;
  }
}
