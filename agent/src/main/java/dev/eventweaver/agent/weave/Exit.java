package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.support.log.Log;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The second half of around advice: returned by the first half, and run once as the method ends.
 */
public abstract class Exit
    implements BiFunction<@Nullable Object, @Nullable Throwable, @Nullable Object> {
  /**
   * Called on the thread that entered.
   *
   * @param result what the method returns, with a boolean boxed; null for void or after a throw
   * @param thrown what the method throws, which goes on to its caller
   * @return the result to use; ignored unless the method returns an object
   */
  protected abstract @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown)
      throws Throwable;

  @Override
  public final @Nullable Object apply(@Nullable Object result, @Nullable Throwable thrown) {
    try {
      return exit(result, thrown);
    } catch (Advice.ForApplication failure) {
      throw failure.release();
    } catch (Throwable fault) {
      Log.fault("leaving a woven method", fault);
      return result;
    }
  }
}
