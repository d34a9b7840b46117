package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.Headroom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The listeners for one shape of event, in order. A publication keeps the plan that it started
 * with, whatever is registered or removed meanwhile.
 */
final class Plan extends Shortcut {
  /** Publications after which a plan is worth a {@link Consumers}. */
  private static final int WARM = 16;

  final Router router;
  final Step[] steps;

  /** The number of the newest subscriber that was considered. */
  long sequence;

  /** Whether the published object is a bare payload that some listener needs in an envelope. */
  final boolean wraps;

  /** Whether listeners' payloads have to be taken out of an envelope. */
  final boolean unwraps;

  /** This plan, or a faster form of it. */
  volatile Shortcut fastest = this;

  /** Publications until its next form is due. Races lose counts, and at zero the writes stop. */
  private int warmUp;

  /** The publications that it has been asked to wait for so far. */
  private int waited;

  Plan(Router router, PlanSlot slot, Step[] steps, boolean bare) {
    super(slot);
    this.router = router;
    this.steps = steps;
    boolean needsEnvelope = false;
    for (int i = 0; bare && !needsEnvelope && i < steps.length; i++) {
      needsEnvelope = steps[i].needsEnvelope;
    }
    this.wraps = needsEnvelope;
    this.unwraps = needsEnvelope || !bare;
    this.warmUp = Math.min(WARM, router.planner.warmUp(steps.length));
    this.waited = warmUp;
  }

  /** The listeners, if all are consumers of the published object itself. */
  @SuppressWarnings("unchecked") // Each is given only events that fit.
  private Consumer<Object> @Nullable [] consumers() {
    for (Step step : steps) {
      if (!step.subscriber.consumer
          || step.strongTarget == null
          || (unwraps && step.takesPayload)) {
        return null;
      }
    }
    Consumer<?>[] consumers = new Consumer<?>[steps.length];
    for (int i = 0; i < steps.length; i++) {
      consumers[i] = (Consumer<?>) steps[i].strongTarget;
    }
    return (Consumer<Object>[]) consumers;
  }

  @Override
  void receive(Object published) throws Throwable {
    int remaining = warmUp;
    if (remaining > 0) {
      warmUp = remaining - 1;
      if (remaining == 1) {
        warmUp = advance();
      }
    }
    Object event = envelop(published);
    for (Step step : steps) {
      run(step, event);
    }
  }

  /** Goes on to a faster form if one is due. Returns the publications to wait for, or zero. */
  private int advance() {
    Consumer<Object>[] consumers = fastest == this ? consumers() : null;
    if (consumers != null) {
      router.planner.promote(this, new Consumers(this, consumers));
      return 0;
    }
    int due = router.planner.warmUp(steps.length);
    if (due > waited) {
      int more = due - waited;
      waited = due;
      return more;
    }
    if (!Headroom.isAmple()) {
      return due;
    }
    router.planner.fuse(this);
    return 0;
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

  /**
   * A plan of lambdas, in two small objects. Among thousands of event types few plans are fused or
   * in the processor's cache, and this one reads no plan, step or subscriber. It is made later than
   * its plan, and so does not lie scattered among the garbage of planning.
   */
  private static final class Consumers extends Shortcut {
    private final Plan plan;
    private final Consumer<Object>[] consumers;
    private int warmUp = 1;

    Consumers(Plan plan, Consumer<Object>[] consumers) {
      super(plan.slot);
      this.plan = plan;
      this.consumers = consumers;
    }

    @Override
    void receive(Object event) throws Throwable {
      int remaining = warmUp;
      if (remaining > 0) {
        warmUp = remaining - 1;
        if (remaining == 1) {
          warmUp = plan.advance();
        }
      }
      for (int i = 0; i < consumers.length; i++) {
        try {
          consumers[i].accept(event);
        } catch (Throwable failure) {
          throw escaping(plan.steps[i].subscriber, failure);
        }
      }
    }
  }
}
