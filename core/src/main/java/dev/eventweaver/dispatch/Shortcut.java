package dev.eventweaver.dispatch;

import java.lang.ref.WeakReference;

/**
 * Something that a published object can be handed to. It is its own entry in the router's table, so
 * nothing else is read on the way to it.
 */
abstract class Shortcut extends WeakReference<Class<?>> {
  /** Also keeps the slot alive, which takes this out of the table when the listeners change. */
  final PlanSlot slot;

  Shortcut(PlanSlot slot) {
    super(slot.get());
    this.slot = slot;
  }

  abstract void receive(Object event) throws Throwable;
}
