package dev.eventweaver.dispatch;

import static java.lang.invoke.MethodType.methodType;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a hot plan. Its calls are folded into one method handle, which becomes a constant in a
 * copy of {@link Fused}; the JIT compiler then inlines the listeners as if called by hand.
 */
final class Fuser {
  /** The JIT compiler inlines only so much into one method, so longer plans are fused in parts. */
  private static final int PART = 16;

  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final MethodType RECEIVE = methodType(void.class, Object.class);

  private static volatile byte @Nullable [] template;

  private Fuser() {}

  /** The compiled plan; or the plan itself, which does the same, where that cannot be done. */
  static Shortcut fuse(Plan plan) {
    try {
      Shortcut[] parts = new Shortcut[(plan.steps.length + PART - 1) / PART];
      for (int i = 0; i < parts.length; i++) {
        int end = Math.min(plan.steps.length, (i + 1) * PART);
        parts[i] = define(plan.slot, sequence(plan, i * PART, end));
      }
      return parts.length == 1 && !plan.wraps ? parts[0] : new Parts(plan, parts);
    } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
      return plan;
    }
  }

  /** A balanced tree, because inlining has a depth limit too. */
  private static MethodHandle sequence(Plan plan, int from, int to)
      throws ReflectiveOperationException {
    if (to - from == 1) {
      return call(plan, plan.steps[from]);
    }
    int middle = (from + to) >>> 1;
    return MethodHandles.foldArguments(sequence(plan, middle, to), sequence(plan, from, middle));
  }

  private static MethodHandle call(Plan plan, Step step) throws ReflectiveOperationException {
    Subscriber subscriber = step.subscriber;
    Object target = step.strongTarget;
    MethodHandle direct = step.plain ? subscriber.handle() : null;
    if (direct == null || target == null) {
      MethodType run = methodType(void.class, Step.class, Object.class);
      return MethodHandles.insertArguments(
          LOOKUP.findVirtual(Plan.class, "run", run), 0, plan, step);
    }
    MethodHandle call = direct.bindTo(target).asType(RECEIVE);
    if (plan.unwraps && step.takesPayload) {
      MethodHandle unwrap =
          LOOKUP.findVirtual(EventModel.class, "unwrap", MethodType.genericMethodType(1));
      call = MethodHandles.filterArguments(call, 0, unwrap.bindTo(plan.router.model));
    }
    MethodType rethrow = methodType(void.class, Subscriber.class, Throwable.class);
    MethodHandle handler = LOOKUP.findStatic(Fuser.class, "rethrow", rethrow).bindTo(subscriber);
    return MethodHandles.catchException(call, Throwable.class, handler);
  }

  static void rethrow(Subscriber subscriber, Throwable failure) throws Throwable {
    throw Plan.escaping(subscriber, failure);
  }

  /** A hidden class is unloaded with its last instance, and takes its listeners with it. */
  private static Shortcut define(PlanSlot slot, MethodHandle calls)
      throws IOException, ReflectiveOperationException {
    byte[] bytes = template;
    if (bytes == null) {
      try (InputStream in = Fuser.class.getResourceAsStream("Fused.class")) {
        bytes = Objects.requireNonNull(in).readAllBytes();
      }
      template = bytes;
    }
    Class<?> copy = LOOKUP.defineHiddenClassWithClassData(bytes, calls, true).lookupClass();
    return (Shortcut) copy.getDeclaredConstructor(PlanSlot.class).newInstance(slot);
  }

  private static final class Parts extends Shortcut {
    private final Plan plan;
    private final Shortcut[] parts;

    Parts(Plan plan, Shortcut[] parts) {
      super(plan.slot);
      this.plan = plan;
      this.parts = parts;
    }

    @Override
    void receive(Object published) throws Throwable {
      Object event = plan.envelop(published);
      for (Shortcut part : parts) {
        part.receive(event);
      }
    }
  }
}
