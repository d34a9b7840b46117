package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.ClassTable;
import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.reflect.Hierarchy;
import dev.eventweaver.reflect.Shape;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes and caches a router's plans. */
final class Planner {
  /** Past this many listeners the compiled code no longer pays for itself. */
  private static final int MAX_FUSED_STEPS = 512;

  private static final int WARM_UP = 10_000;

  /**
   * Each fusion makes all other plans wait an eighth longer, so that neither steady churn nor
   * thousands of event types keep the compiler busy.
   */
  private static final int BACK_OFF = 8;

  private static final int MAX_WARM_UP = 10_000_000;

  private final Router router;
  private final Directory directory;
  private final ClassTable<PlanSlot> slots;
  private volatile int warmUp = WARM_UP;

  Planner(Router router, Directory directory, ClassTable<PlanSlot> slots) {
    this.router = router;
    this.directory = directory;
    this.slots = slots;
  }

  Plan planFor(Object event, @Nullable GenericType stated) {
    PlanSlot slot = slotOf(event.getClass());
    Plan plan = stated == null ? slot.plan : null;
    if (plan != null) {
      return plan;
    }
    Shape shape = router.model.shapeOf(event, stated);
    if (stated != null || router.model.describesItself(event)) {
      slot = slot.refine(shape);
      plan = slot.plan;
    }
    while (plan == null) {
      plan = make(slot, shape);
    }
    return plan;
  }

  private PlanSlot slotOf(Class<?> type) {
    PlanSlot slot = slots.find(type);
    return slot != null
        ? slot
        : slots.add(type, new PlanSlot(type, directory.sequence, router.shortcuts));
  }

  /** Patches the slot's last plan if it is still there. Null if a lazy listener was created. */
  private @Nullable Plan make(PlanSlot slot, Shape shape) {
    directory.expunge();
    Set<Class<?>> topics = topicsOf(shape);
    Set<Subscriber> newcomers = new LinkedHashSet<>();
    Step[] steps;
    int survivors;
    Plan last;
    long version;
    long sequence;
    synchronized (directory) {
      last = slot.outdated == null ? null : slot.outdated.get();
      for (Class<?> topic : topics) {
        newcomers.addAll(directory.topic(topic).watch(slot, last == null ? 0 : last.sequence));
      }
      steps = new Step[(last == null ? 0 : last.steps.length) + newcomers.size()];
      survivors = last == null ? 0 : copySurvivors(last.steps, steps);
      version = slot.version;
      sequence = directory.sequence;
    }
    int size = survivors;
    boolean replaced = false;
    boolean provisional = false;
    for (Subscriber subscriber : newcomers) {
      Subscriber.Fit fit = subscriber.fit(shape);
      replaced |= fit == Subscriber.Fit.REPLACED;
      provisional |= fit == Subscriber.Fit.NOT_YET;
      if (fit == Subscriber.Fit.PAYLOAD || fit == Subscriber.Fit.EVENT) {
        steps[size++] = new Step(subscriber, fit == Subscriber.Fit.PAYLOAD);
      }
    }
    if (replaced) {
      return null;
    }
    Plan plan =
        last != null && last.steps.length == survivors && size == survivors
            ? last
            : new Plan(router, slot, sorted(steps, survivors, size), shape.bare());
    if (!provisional) {
      cache(slot, plan, version, sequence);
    }
    return plan;
  }

  private void cache(PlanSlot slot, Plan plan, long version, long sequence) {
    synchronized (directory) {
      plan.sequence = Math.max(plan.sequence, sequence);
      slot.outdated = new WeakReference<>(plan);
      if (slot.version == version) {
        slot.plan = plan;
        slot.setShortcut(router.isCustomised() ? null : plan.fastest);
      }
    }
  }

  /** Copies the steps that are still registered, a run at a time, and returns their number. */
  private static int copySurvivors(Step[] from, Step[] to) {
    int copied = 0;
    int start = 0;
    for (int i = 0; i <= from.length; i++) {
      if (i == from.length || from[i].subscriber.removed) {
        System.arraycopy(from, start, to, copied, i - start);
        copied += i - start;
        start = i + 1;
      }
    }
    return copied;
  }

  /** The first steps are in order already, and newcomers mostly belong after them. */
  private static Step[] sorted(Step[] steps, int inOrder, int size) {
    Step[] all = size == steps.length ? steps : Arrays.copyOf(steps, size);
    Arrays.sort(all, inOrder, all.length);
    if (inOrder > 0 && inOrder < all.length && all[inOrder - 1].compareTo(all[inOrder]) > 0) {
      Arrays.sort(all);
    }
    return all;
  }

  private Set<Class<?>> topicsOf(Shape shape) {
    Set<Class<?>> topics = new LinkedHashSet<>();
    Class<?> payloadClass = shape.payloadClass();
    if (payloadClass != null) {
      topics.addAll(Hierarchy.of(payloadClass));
      slotOf(payloadClass); // Notes that it has been published, even if only in an envelope.
    }
    if (!shape.bare()) {
      topics.addAll(Hierarchy.of(shape.eventClass()));
    }
    return topics;
  }

  /** How many publications a new plan takes to become hot; zero for never. */
  int warmUp(int steps) {
    return steps == 0 || steps > MAX_FUSED_STEPS ? 0 : warmUp;
  }

  void fuse(Plan plan) {
    promote(plan, Fuser.fuse(plan));
    synchronized (directory) {
      warmUp = Math.min(warmUp + warmUp / BACK_OFF, MAX_WARM_UP);
    }
  }

  /** Has the plan's publications go through a faster form of it. */
  void promote(Plan plan, Shortcut faster) {
    synchronized (directory) {
      if (plan.slot.shortcut == plan.fastest) {
        plan.slot.setShortcut(faster);
      }
      plan.fastest = faster;
    }
  }
}
