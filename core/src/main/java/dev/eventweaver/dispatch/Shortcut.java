package dev.eventweaver.dispatch;

/** Something that a published object can be handed to. */
abstract class Shortcut {
  abstract void receive(Object event) throws Throwable;
}
