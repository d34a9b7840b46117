package dev.eventweaver.agent.support.jvm;

/** The application's failures pass through the agent as they are, checked or not. */
public final class Unchecked {
  private Unchecked() {}

  /** Never returns. The result is for a throw statement, which tells the compiler so. */
  @SuppressWarnings("unchecked")
  public static <T extends Throwable> RuntimeException rethrow(Throwable thrown) throws T {
    throw (T) thrown;
  }
}
