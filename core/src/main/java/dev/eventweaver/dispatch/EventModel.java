package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.reflect.Shape;
import org.jspecify.annotations.Nullable;

/** What the engine needs to know of events, payloads and the envelopes around payloads. */
public interface EventModel {
  /** Whether instances of this object's class can differ in their shape. */
  boolean describesItself(Object event);

  /** The shape of an event, whose type the publisher may have stated. */
  Shape shapeOf(Object event, @Nullable GenericType stated);

  /** A bare payload in a new envelope; an event as it is. */
  Object wrap(Object event);

  /** An envelope's payload; anything else as it is. */
  Object unwrap(Object event);
}
