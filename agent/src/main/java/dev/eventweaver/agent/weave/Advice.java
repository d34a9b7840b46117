package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.support.jvm.Unchecked;
import org.jspecify.annotations.Nullable;

/** What the agent does at a join point. A fault in it is logged once, and goes no further. */
public interface Advice {
  /**
   * Called on the application's thread.
   *
   * @param self the receiver, or the class for a static method
   * @param first the first argument, if there is one and it is an object
   * @param second the second argument, likewise
   * @return null, or what the join point's {@link JoinPoint.Style} allows
   */
  @Nullable Object enter(@Nullable Object self, @Nullable Object first, @Nullable Object second)
      throws Throwable;

  /**
   * Carries a throwable that is the application's, such as a listener's failure, past the guard.
   */
  final class ForApplication extends RuntimeException {
    private final Throwable carried;

    public ForApplication(Throwable carried) {
      super(null, carried, false, false);
      this.carried = carried;
    }

    /** Throws what it carries, checked or not, as the woven method's own. */
    public RuntimeException release() {
      throw Unchecked.rethrow(carried);
    }
  }
}
