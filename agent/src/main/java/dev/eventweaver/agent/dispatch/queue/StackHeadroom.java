package dev.eventweaver.agent.dispatch.queue;

/**
 * Has a publisher's stack overflow before a step that must not be left half done. An overflow in
 * the middle would leave a lock held or a queue without a worker, and stop every other publisher.
 */
final class StackHeadroom {
  /** A few kilobytes, in about a microsecond: only for steps that wake or park a thread anyway. */
  private static final int FRAMES = 256;

  private StackHeadroom() {}

  static void requireRoom() {
    descend(FRAMES);
  }

  private static void descend(int frames) {
    if (frames > 0) {
      descend(frames - 1);
    }
  }
}
