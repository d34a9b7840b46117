package dev.eventweaver.dispatch;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;

/** The template that {@link Fuser} copies. It is never used under its own name. */
final class Fused extends Shortcut {
  private static final MethodHandle CALLS;

  static {
    try {
      CALLS = MethodHandles.classData(MethodHandles.lookup(), "_", MethodHandle.class);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  Fused(PlanSlot slot) {
    super(slot);
  }

  @Override
  void receive(Object event) throws Throwable {
    CALLS.invokeExact(event);
  }
}
