package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.log.Log;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Spring Security's user, under the static holder's strategy and under those that are beans. A
 * strategy with one context for all threads touches no thread local, and so is never written to.
 */
final class SecurityContexts {
  final StoredUser stored;
  private final Class<?> strategyType;
  private final ContextHolder standard;
  private final LibraryMethod get;
  private final LibraryMethod create;
  private final LibraryMethod set;
  private final LibraryMethod clear;
  private final LibraryMethod user;
  private final LibraryMethod setUser;
  private volatile Strategy[] beans = {};

  SecurityContexts(Class<?> holder) throws ReflectiveOperationException {
    stored = new StoredUser(holder.getClassLoader());
    strategyType = LibraryMethod.sibling(holder, "SecurityContextHolderStrategy");
    Class<?> context = LibraryMethod.sibling(holder, "SecurityContext");
    get = LibraryMethod.of(strategyType, "getContext");
    create = LibraryMethod.of(strategyType, "createEmptyContext");
    set = LibraryMethod.of(strategyType, "setContext", context);
    clear = LibraryMethod.of(strategyType, "clearContext");
    user = LibraryMethod.of(context, "getAuthentication");
    setUser =
        LibraryMethod.of(
            context, "setAuthentication", context.getMethod("getAuthentication").getReturnType());
    standard =
        new StaticHolder(
            StaticHolder.fieldOf(holder, strategyType),
            strategy -> new ContextSlot[] {new Strategy(strategy)},
            StoredUser.PREFIX);
  }

  List<ContextHolder> holders() {
    return List.of(standard, () -> beans);
  }

  /** Adds the strategies among an application context's beans. It creates no bean. */
  void include(Object context) throws Throwable {
    Object factory = call(context, "getAutowireCapableBeanFactory");
    Class<?> type = factory.getClass();
    Object names =
        type.getMethod("getBeanNamesForType", Class.class, boolean.class, boolean.class)
            .invoke(factory, strategyType, false, false);
    for (String name : (String[]) names) {
      Object bean = type.getMethod("getSingleton", String.class).invoke(factory, name);
      if (strategyType.isInstance(bean)) {
        add(new Strategy(bean));
      }
    }
  }

  private static Object call(Object target, String method) throws ReflectiveOperationException {
    return requireNonNull(target.getClass().getMethod(method).invoke(target));
  }

  private synchronized void add(Strategy added) {
    List<Strategy> all = new ArrayList<>(Arrays.asList(beans));
    all.removeIf(old -> old.strategy.refersTo(null) || old.strategy.refersTo(added.strategy.get()));
    all.add(added);
    beans = all.toArray(new Strategy[0]);
  }

  private BackingLocals localsOf(Object strategy) {
    Class<?> type = strategy.getClass();
    BackingLocals locals = BackingLocals.readBy(type, () -> get.call(strategy));
    if (locals.areNone() && !type.getPackageName().equals(strategyType.getPackageName())) {
      Log.warnOnce(
          type.getName()
              + " reads no thread local, so it is taken to have one user for all threads, and none"
              + " is carried. If it has one for each thread, keep the listeners that need it in"
              + " place with sync=.");
    }
    return locals;
  }

  private final class Strategy extends ContextSlot {
    /** A bean's class may be a web application's, where Spring Security is shared. */
    private final WeakReference<Object> strategy;

    Strategy(Object strategy) {
      super(localsOf(strategy));
      this.strategy = new WeakReference<>(strategy);
    }

    /** The user alone, because a logout empties the publisher's context object. */
    @Override
    @Nullable Object read() throws Throwable {
      Object live = strategy.get();
      Object context = live == null ? null : get.call(live);
      return context == null ? null : user.call(context);
    }

    @Override
    void write(Object value) throws Throwable {
      Object live = strategy.get();
      if (live != null) {
        Object own = create.call(live);
        setUser.call(own, value);
        set.call(live, own);
      }
    }

    @Override
    void store(Object value, StoredContext row) throws ReflectiveOperationException {
      stored.store(value, row);
    }

    @Override
    @Nullable Object load(StoredContext row) {
      return locals.areNone() ? null : row.user;
    }

    /** A strategy may have listeners, which were told of the user. */
    @Override
    void end() throws Throwable {
      Object live = strategy.get();
      if (live != null) {
        clear.call(live);
      }
    }
  }
}
