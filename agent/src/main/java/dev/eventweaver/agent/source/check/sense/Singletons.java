package dev.eventweaver.agent.source.check.sense;

import dev.eventweaver.agent.source.check.heap.Peek;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Spring's singletons, at which a comparison stops: an event that names its service does not hold
 * the whole application. The factory's maps are read directly, which takes none of its locks.
 */
final class Singletons {
  private final Peek peek;
  private final WeakIdentityMap<Object, Boolean> singletons = new WeakIdentityMap<>();
  private final WeakIdentityMap<Object, Integer> sizes = new WeakIdentityMap<>();

  Singletons(Peek peek) {
    this.peek = peek;
  }

  boolean contains(Object object) {
    return singletons.get(object) != null;
  }

  /** Takes in the singletons of a context and its parents, if there are new ones. */
  void learn(@Nullable Object context) throws ReflectiveOperationException {
    boolean usual =
        peek.is(context, "org.springframework.context.support.GenericApplicationContext")
            || peek.is(
                context,
                "org.springframework.context.support.AbstractRefreshableApplicationContext");
    Object factory = context != null && usual ? peek.field(context, "beanFactory") : null;
    if (context == null || factory == null) {
      return;
    }
    learnAll(peek.field(factory, "singletonObjects"));
    learnAll(peek.field(factory, "factoryBeanObjectCache"));
    learn(peek.field(context, "parent"));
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
        peek.is(bean, "org.springframework.aop.SpringProxy")
                && peek.is(bean, "org.springframework.aop.framework.Advised")
            ? peek.call(bean, "getTargetSource")
            : null;
    return source != null && peek.is(source, "org.springframework.aop.target.SingletonTargetSource")
        ? peek.field(source, "target")
        : null;
  }
}
