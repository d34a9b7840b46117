package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.log.Log;
import org.jspecify.annotations.Nullable;

/**
 * A task with its publisher's context. It may run on any thread, that publisher's included, but on
 * one at a time. Each step is taken for all slots before the next, because holders write to each
 * other: an observation puts its trace id in the MDC.
 */
final class Carried implements Runnable {
  private final Holder[] holders;
  private final Runnable task;
  private @Nullable Captured captured;
  private @Nullable Undo undo;

  private record Captured(Slot slot, Object value, @Nullable Captured next) {}

  private record Undo(LocalMaps.Use step, @Nullable Undo next) {}

  private enum Step {
    CAPTURE,
    SET_ASIDE,
    END,
    WIPE
  }

  /** Captures the calling thread's context. */
  Carried(Holder[] holders, Runnable task) {
    this.holders = holders;
    this.task = task;
    forAll(Step.CAPTURE);
  }

  /** Adds a step that gives the running thread a part of its own context back. */
  void afterwards(LocalMaps.Use step) {
    undo = new Undo(step, undo);
  }

  @Override
  public void run() {
    try {
      forAll(Step.SET_ASIDE);
      write();
      task.run();
    } finally {
      // The slots are looked up anew, as the task may have been the first to use a holder.
      forAll(Step.END);
      forAll(Step.WIPE);
      putBack();
    }
  }

  /**
   * Goes from the innermost to the outermost, so the list of what is captured runs the other way.
   */
  private void forAll(Step step) {
    for (Holder holder : holders) {
      Slot[] slots = slotsOf(holder);
      for (int i = slots.length - 1; i >= 0; i--) {
        try {
          take(step, slots[i]);
        } catch (Throwable fault) {
          report(slots[i], fault);
        }
      }
    }
  }

  private void take(Step step, Slot slot) throws Throwable {
    if (step == Step.CAPTURE) {
      Object value = slot.capture();
      if (value != null) {
        captured = new Captured(slot, value, captured);
      }
    } else if (step == Step.SET_ASIDE) {
      slot.setAside(this);
    } else if (step == Step.WIPE) {
      slot.wipe();
    } else if (slot.isSet()) {
      slot.end();
    }
  }

  private void write() {
    for (Captured each = captured; each != null; each = each.next) {
      try {
        each.slot.write(each.value);
      } catch (Throwable fault) {
        report(each.slot, fault);
      }
    }
  }

  private void putBack() {
    for (; undo != null; undo = undo.next) {
      try {
        undo.step.run();
      } catch (Throwable fault) {
        report(this, fault);
      }
    }
  }

  static Slot[] slotsOf(Holder holder) {
    try {
      return holder.slots();
    } catch (Throwable fault) {
      report(holder, fault);
      return Slot.NONE;
    }
  }

  static void report(Object part, Throwable fault) {
    Log.fault("carrying context (" + part.getClass().getSimpleName() + ")", fault);
  }
}
