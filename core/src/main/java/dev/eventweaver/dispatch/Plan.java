package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.Headroom;
import org.jspecify.annotations.Nullable;

/**
 * The listeners for one shape of event, in order. A publication keeps the plan that it started
 * with, whatever is registered or removed meanwhile.
 */
final class Plan extends Shortcut {
  final Router router;
  final Step[] steps;

  /** The number of the newest subscriber that was considered. */
  long sequence;

  /** Whether the published object is a bare payload that some listener needs in an envelope. */
  final boolean wraps;

  /** Whether listeners' payloads have to be taken out of an envelope. */
  final boolean unwraps;

  /** This plan, or the same compiled. */
  volatile Shortcut fastest = this;

  private final PlanSlot slot;

  /** Publications until it is fused. Races lose counts, and at zero the writes stop. */
  private int warmUp;

  /** The publications that it has been asked to wait for so far. */
  private int waited;

  Plan(Router router, PlanSlot slot, Step[] steps, boolean bare) {
    this.router = router;
    this.slot = slot;
    this.steps = steps;
    boolean needsEnvelope = false;
    for (int i = 0; bare && !needsEnvelope && i < steps.length; i++) {
      needsEnvelope = steps[i].needsEnvelope;
    }
    this.wraps = needsEnvelope;
    this.unwraps = needsEnvelope || !bare;
    this.warmUp = router.planner.warmUp(steps.length);
    this.waited = warmUp;
  }

  @Override
  void receive(Object published) throws Throwable {
    int remaining = warmUp;
    if (remaining > 0) {
      warmUp = remaining - 1;
      if (remaining == 1) {
        fuse();
      }
    }
    Object event = envelop(published);
    for (Step step : steps) {
      run(step, event);
    }
  }

  private void fuse() {
    int due = router.planner.warmUp(steps.length);
    if (due > waited) {
      warmUp = due - waited;
      waited = due;
    } else if (Headroom.isAmple()) {
      router.planner.fuse(slot, this);
    } else {
      warmUp = due;
    }
  }

  Object envelop(Object published) {
    return wraps ? router.model.wrap(published) : published;
  }

  Object argument(Step step, Object event) {
    return unwraps && step.takesPayload ? router.model.unwrap(event) : event;
  }

  /** The listener that is to get the argument, or null if it is gone or does not want it. */
  @Nullable Object target(Step step, Object argument) {
    Object target = step.strongTarget != null ? step.strongTarget : step.subscriber.listener();
    if (target == null) {
      router.directory.expunge();
      return null;
    }
    return step.subscriber.accepts(target, argument) ? target : null;
  }

  void run(Step step, Object event) throws Throwable {
    Subscriber subscriber = step.subscriber;
    Object argument = argument(step, event);
    Object target = target(step, argument);
    if (target == null) {
      return;
    }
    if (!step.plain) {
      new Invocation(router, Publishing.UNWATCHED, subscriber, target, event, argument)
          .runAsWritten();
      return;
    }
    try {
      if (subscriber.satisfies(event, argument)) {
        subscriber.invoke(target, argument);
      }
    } catch (Throwable failure) {
      throw escaping(subscriber, failure);
    }
  }

  /** What to throw on, when a listener has thrown. */
  static Throwable escaping(Subscriber subscriber, Throwable failure) {
    return failure instanceof StackOverflowError overflow
        ? EventCycleError.unwinding(overflow, subscriber.name())
        : subscriber.translate(failure);
  }
}
