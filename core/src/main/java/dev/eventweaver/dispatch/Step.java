package dev.eventweaver.dispatch;

import org.jspecify.annotations.Nullable;

/** A subscriber's place in a plan. Its rank is copied, since a listener may change its order. */
final class Step implements Comparable<Step> {
  final Subscriber subscriber;

  /** Whether the listener takes the payload and not the event. */
  final boolean takesPayload;

  /** Whether delivering is only calling, with no need for an {@link Invocation}. */
  final boolean plain;

  /** Whether the listener, or its condition, can see a payload's envelope. */
  final boolean needsEnvelope;

  /** The listener unless it is held weakly: a long plan is bound by the memory that it reads. */
  final @Nullable Object strongTarget;

  private final boolean priority;
  private final int order;

  Step(Subscriber subscriber, boolean takesPayload) {
    this.subscriber = subscriber;
    this.takesPayload = takesPayload;
    this.plain = !subscriber.async() && subscriber.phase() == null && !subscriber.returnsEvents;
    this.needsEnvelope = !takesPayload || subscriber.condition() != null;
    Owner owner = subscriber.owner;
    this.strongTarget = owner == null || owner.isWeak() ? null : owner.get();
    this.priority = subscriber.priority;
    this.order = subscriber.order();
  }

  @Override
  public int compareTo(Step other) {
    if (priority != other.priority) {
      return priority ? -1 : 1;
    }
    return order != other.order
        ? Integer.compare(order, other.order)
        : Long.compare(subscriber.sequence, other.subscriber.sequence);
  }
}
