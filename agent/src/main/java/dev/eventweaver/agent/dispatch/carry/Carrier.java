package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.jvm.Internals;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.option.Options;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries whichever contexts one application has. It holds that application's classes, so only a
 * guest may keep one.
 */
public final class Carrier {
  private final Internals internals;
  private final @Nullable ClassLoader application;
  private volatile @Nullable List<Slot> slots;

  /** Looks for nothing until the first delivery is queued. */
  public Carrier(
      Internals internals, Supplier<Options> options, @Nullable ClassLoader application) {
    this.internals = internals;
    this.application = application;
  }

  /** Captures the calling thread's context, for a task that will run on a worker. */
  public Runnable carry(Runnable task) {
    List<Slot> known = slots;
    if (known == null) {
      known = Slots.of(application, internals);
      slots = known;
    }
    Runnable carried = task;
    for (Slot slot : known) {
      try {
        Object captured = slot.capture();
        Runnable inner = carried;
        carried = () -> runWith(slot, captured, inner);
      } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
        report(slot, fault);
      }
    }
    return carried;
  }

  private static void runWith(Slot slot, @Nullable Object captured, Runnable task) {
    AutoCloseable restored = null;
    try {
      restored = slot.restore(captured);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      report(slot, fault);
    }
    try {
      task.run();
    } finally {
      clear(slot, restored);
    }
  }

  private static void clear(Slot slot, @Nullable AutoCloseable restored) {
    try {
      if (restored != null) {
        restored.close();
      }
    } catch (Exception | LinkageError fault) {
      report(slot, fault);
    }
  }

  private static void report(Slot slot, Throwable fault) {
    Log.fault("carrying context to a worker (" + slot.getClass().getSimpleName() + ")", fault);
  }
}
