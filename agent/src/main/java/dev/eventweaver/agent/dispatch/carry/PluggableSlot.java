package dev.eventweaver.agent.dispatch.carry;

import java.util.List;

/** A context that its holder may keep in no thread local. Then only its methods can tell of it. */
abstract class PluggableSlot extends ContextSlot {
  PluggableSlot(BackingLocals locals) {
    super(locals);
  }

  /** Takes the context off the thread, for {@link #restore} to give it back. */
  abstract void unset() throws Throwable;

  abstract void restore(Object value) throws Throwable;

  @Override
  final boolean isTouched() {
    return locals.areNone() || super.isTouched();
  }

  @Override
  final boolean isSet() {
    return locals.areNone() || super.isSet();
  }

  @Override
  final void setAside(List<HolderCall> undo) throws Throwable {
    Object own = locals.areNone() ? read() : null;
    if (own != null) {
      undo.add(() -> restore(own));
      unset();
    }
    super.setAside(undo);
  }
}
