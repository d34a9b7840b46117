package dev.eventweaver.reflect;

/**
 * Keeps optimisations off a nearly full stack. A JDK class whose initialiser overflows is unusable
 * for good, and an endless cycle of events makes its listeners hot on the way down.
 */
public final class Headroom {
  private static final int FRAMES = 2_000;

  private Headroom() {}

  /** Whether the calling thread has room for class loading and linking. */
  public static boolean isAmple() {
    try {
      return descend(FRAMES) == FRAMES;
    } catch (StackOverflowError full) {
      return false;
    }
  }

  private static int descend(int frames) {
    return frames == 0 ? 0 : descend(frames - 1) + 1;
  }
}
