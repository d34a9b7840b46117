package dev.eventweaver.agent.check.detect;

import static dev.eventweaver.agent.check.evidence.Hazard.Kind.THREAD_LOCAL;

import dev.eventweaver.agent.check.detect.ThreadLocalUsage.Leftover;
import dev.eventweaver.agent.check.detect.ThreadLocalUsage.Value;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import org.jspecify.annotations.Nullable;

/**
 * What is known of each thread local, and the advice that learns it from threads that are in no
 * delivery.
 */
final class ThreadLocalUsages {
  private final WeakIdentityMap<Object, ThreadLocalUsage> locals = new WeakIdentityMap<>();
  private final InheritedLocals inherited;

  ThreadLocalUsages(InheritedLocals inherited) {
    this.inherited = inherited;
    // Loading a class uses thread locals, so the advice outside deliveries must need to load none.
    readOutside(this, null);
    setOutside(this, null);
    initialiseOutside(this, null);
  }

  ThreadLocalUsage of(Object variable) {
    ThreadLocalUsage known = locals.get(variable);
    return known != null ? known : locals.putIfAbsent(variable, new ThreadLocalUsage());
  }

  @Nullable Exit readOutside(Object variable, @Nullable Object none) {
    inherited.used(variable, true);
    ThreadLocalUsage local = of(variable);
    if (!local.read) {
      local.read = true;
    }
    Leftover left = local.leftover;
    ThreadLocalOwner owner = local.owner;
    return left == null || owner == null || local.isFilledByReader()
        ? null
        : new LeftoverRead(left, owner);
  }

  /** Sees a publisher pick up what a listener left for it. */
  private static final class LeftoverRead extends Exit {
    private final Leftover left;
    private final ThreadLocalOwner owner;

    LeftoverRead(Leftover left, ThreadLocalOwner owner) {
      this.left = left;
      this.owner = owner;
    }

    @Override
    protected @Nullable Object exit(@Nullable Object value, @Nullable Throwable thrown) {
      if (value != null && value == left.value().get() && Value.of(value, false) != Value.SCRATCH) {
        left.value().clear();
        left.listener()
            .saw(
                THREAD_LOCAL.because("sets " + owner.name() + ", which is read after it returns"),
                left.place());
      }
      return value;
    }
  }

  @Nullable Exit setOutside(Object variable, @Nullable Object value) {
    inherited.used(variable, false);
    ThreadLocalUsage local = of(variable);
    // All threads share these flags, so each is written only once.
    if (value == null && !local.cleared) {
      local.cleared = true;
    } else if (value != null && !local.set) {
      local.set = true;
    }
    Leftover left = local.leftover;
    if (left != null && value == left.value().get()) {
      left.value().clear();
    }
    return null;
  }

  @Nullable Exit initialiseOutside(Object variable, @Nullable Object none) {
    if (variable.getClass() != ThreadLocal.class && !isJdksOwn(variable)) {
      of(variable).initialValueSeen = true;
    }
    return null;
  }

  /** Most uses are of a few thread locals that are known to be harmless. */
  Advice unlessHarmless(Advice advice) {
    return (variable, first, second) -> {
      ThreadLocalUsage local = variable == null ? null : locals.get(variable);
      return local != null && local.harmless ? null : advice.enter(variable, first, second);
    };
  }

  /** Each lock has one of these, and none is worth a walk of the stack. */
  static boolean isJdksOwn(Object variable) {
    Class<?> type = variable.getClass();
    return type.getClassLoader() == null && !type.getPackageName().equals("java.lang");
  }
}
