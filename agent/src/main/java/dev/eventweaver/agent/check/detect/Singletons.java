package dev.eventweaver.agent.check.detect;

import dev.eventweaver.agent.check.heap.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Spring's singletons, at which a comparison stops: an event that names its service does not hold
 * the whole application. The factory's maps are read directly, which takes none of its locks.
 */
final class Singletons {
  private final LibraryAccess access;
  private final WeakIdentityMap<Object, Boolean> singletons = new WeakIdentityMap<>();
  private final WeakIdentityMap<Object, Integer> sizes = new WeakIdentityMap<>();

  Singletons(LibraryAccess access) {
    this.access = access;
  }

  boolean contains(Object object) {
    return singletons.get(object) != null;
  }

  /** Takes in the singletons of a context and its parents, if there are new ones. */
  void learn(@Nullable Object context) throws ReflectiveOperationException {
    boolean usual =
        access.is(context, "org.springframework.context.support.GenericApplicationContext")
            || access.is(
                context,
                "org.springframework.context.support.AbstractRefreshableApplicationContext");
    Object factory = context != null && usual ? access.field(context, "beanFactory") : null;
    if (context == null || factory == null) {
      return;
    }
    learnAll(access.field(factory, "singletonObjects"));
    learnAll(access.field(factory, "factoryBeanObjectCache"));
    learn(access.field(context, "parent"));
  }

  private void learnAll(@Nullable Object registry) throws ReflectiveOperationException {
    if (!(registry instanceof Map<?, ?> beans)
        || Integer.valueOf(beans.size()).equals(sizes.get(beans))) {
      return;
    }
    int size = beans.size();
    for (Object singleton : beans.values()) {
      for (Object bean = singleton; bean != null; bean = targetOf(bean)) {
        // A list or a counter is data, even if it is a bean.
        if (Classes.isApplication(bean.getClass())) {
          singletons.putIfAbsent(bean, true);
        }
      }
    }
    sizes.remove(beans);
    sizes.putIfAbsent(beans, size);
  }

  /** What a bean publishes as {@code this} is the object behind its proxy. */
  private @Nullable Object targetOf(Object bean) throws ReflectiveOperationException {
    Object source =
        access.is(bean, "org.springframework.aop.SpringProxy")
                && access.is(bean, "org.springframework.aop.framework.Advised")
            ? access.call(bean, "getTargetSource")
            : null;
    return source != null
            && access.is(source, "org.springframework.aop.target.SingletonTargetSource")
        ? access.field(source, "target")
        : null;
  }
}
