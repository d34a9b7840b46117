package dev.eventweaver.agent.dispatch.carry;

import dev.eventweaver.agent.support.log.Log;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A publisher's context, which a task can run in on any thread, that publisher's included. Each
 * step is taken for all slots before the next, because holders write to each other: an observation
 * puts its trace id in the MDC.
 */
public final class CapturedContext {
  private final ContextHolder[] holders;
  private final @Nullable Captured captured;

  private record Captured(ContextSlot slot, Object value, @Nullable Captured next) {}

  private interface Step {
    void take(ContextSlot slot) throws Throwable;
  }

  /** The context of a thread that has none. */
  CapturedContext(ContextHolder[] holders) {
    this(holders, null);
  }

  private CapturedContext(ContextHolder[] holders, @Nullable Captured captured) {
    this.holders = holders;
    this.captured = captured;
  }

  /** Adds the calling thread's context. The list runs from the outermost to the innermost. */
  CapturedContext capture() {
    if (!isTouched()) {
      return this;
    }
    @Nullable Captured[] all = {captured};
    forAll(
        slot -> {
          Object value = slot.capture();
          if (value != null) {
            all[0] = new Captured(slot, value, all[0]);
          }
        });
    return new CapturedContext(holders, all[0]);
  }

  void storeIn(StoredContext row) throws Throwable {
    for (Captured each = captured; each != null; each = each.next) {
      each.slot.store(each.value, row);
    }
  }

  /**
   * Adds a row's context. Unlike a capture it fails as a whole, since that attempt can be repeated.
   */
  CapturedContext load(StoredContext row) throws Throwable {
    Captured all = captured;
    for (ContextHolder holder : holders) {
      holder.prepareFor(row);
      for (ContextSlot slot : holder.slots()) {
        Object value = slot.load(row);
        all = value == null ? all : new Captured(slot, value, all);
      }
    }
    return new CapturedContext(holders, all);
  }

  /** Runs a task with exactly this context, and leaves the thread as it found it. */
  public void run(Runnable task) {
    List<HolderCall> undo = isTouched() ? new ArrayList<>() : null;
    List<HolderCall> scopes = captured == null ? List.of() : new ArrayList<>(0);
    try {
      if (undo != null) {
        forAll(slot -> slot.setAside(undo));
      }
      write(scopes);
      task.run();
    } finally {
      putBack(scopes);
      // The slots are looked up anew, as the task may have been the first to use a holder.
      if (isTouched()) {
        forAll(CapturedContext::end);
        forAll(ContextSlot::wipe);
      }
      if (undo != null) {
        putBack(undo);
      }
    }
  }

  private static void end(ContextSlot slot) throws Throwable {
    if (slot.isSet()) {
      slot.end();
    }
  }

  private boolean isTouched() {
    for (ContextHolder holder : holders) {
      for (ContextSlot slot : slotsOf(holder)) {
        if (slot.isTouched()) {
          return true;
        }
      }
    }
    return false;
  }

  /** Goes from the innermost to the outermost. */
  private void forAll(Step step) {
    for (ContextHolder holder : holders) {
      ContextSlot[] slots = slotsOf(holder);
      for (int i = slots.length - 1; i >= 0; i--) {
        try {
          step.take(slots[i]);
        } catch (Throwable fault) {
          report(slots[i], fault);
        }
      }
    }
  }

  private void write(List<HolderCall> scopes) {
    for (Captured each = captured; each != null; each = each.next) {
      try {
        AutoCloseable scope = each.slot.enter(each.value);
        if (scope != null) {
          scopes.add(scope::close);
        }
      } catch (Throwable fault) {
        report(each.slot, fault);
      }
    }
  }

  private void putBack(List<HolderCall> undo) {
    for (int i = undo.size() - 1; i >= 0; i--) {
      try {
        undo.get(i).run();
      } catch (Throwable fault) {
        report(this, fault);
      }
    }
  }

  /** Whether it has a value of the context that this thread local stands behind. */
  public boolean has(ThreadLocal<?> local) {
    for (Captured each = captured; each != null; each = each.next) {
      if (each.slot.uses(local)) {
        return true;
      }
    }
    return false;
  }

  boolean includes(ThreadLocal<?> local) {
    for (ContextHolder holder : holders) {
      for (ContextSlot slot : slotsOf(holder)) {
        if (slot.uses(local)) {
          return true;
        }
      }
    }
    return false;
  }

  static ContextSlot[] slotsOf(ContextHolder holder) {
    try {
      return holder.slots();
    } catch (Throwable fault) {
      report(holder, fault);
      return ContextSlot.NONE;
    }
  }

  static void report(Object part, Throwable fault) {
    Log.fault("carrying context (" + part.getClass().getSimpleName() + ")", fault);
  }
}
