package dev.eventweaver.bridge;

import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What woven code calls. It lives in the bootstrap loader, where code in any loader can reach it,
 * and so uses JDK types only.
 *
 * <p>It outlives a detach and then serves whichever version of the agent comes next. That is why it
 * knows join points by number alone, and why a change to its members needs a new class name.
 */
public class Bridge implements Runnable {

  private static volatile @Nullable Bridge agent;

  /** One bit for each join point; an unarmed one costs this read and nothing more. */
  private static volatile long armed;

  public static void connect(@Nullable Bridge newAgent) {
    agent = newAgent;
  }

  public static void arm(long points) {
    armed = points;
  }

  /** Returns null, or a token for the woven code to pass on. */
  public static @Nullable Object enter(
      int point, @Nullable Object self, @Nullable Object first, @Nullable Object second) {
    if ((armed & (1L << point)) == 0) {
      return null;
    }
    Bridge current = agent;
    return current == null ? null : current.onEnter(point, self, first, second);
  }

  /** Goes to the token itself, so that a method entered before a detach still ends properly. */
  @SuppressWarnings("unchecked")
  public static @Nullable Object exit(
      @Nullable Object result, @Nullable Throwable thrown, @Nullable Object token) {
    return token == null
        ? result
        : ((BiFunction<@Nullable Object, @Nullable Throwable, @Nullable Object>) token)
            .apply(result, thrown);
  }

  /** The JVM's last shutdown hook. That cannot be removed, so it must not be the agent's object. */
  @Override
  public final void run() {
    Bridge current = agent;
    if (current != null) {
      current.onHalt();
    }
  }

  protected @Nullable Object onEnter(
      int point, @Nullable Object self, @Nullable Object first, @Nullable Object second) {
    return null;
  }

  protected void onHalt() {}
}
