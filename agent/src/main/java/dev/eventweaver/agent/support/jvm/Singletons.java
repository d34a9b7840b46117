package dev.eventweaver.agent.support.jvm;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Spring's singletons. The factory's maps are read directly, which takes none of its locks and
 * creates no bean.
 */
public final class Singletons {
  private final LibraryAccess access;
  private final WeakIdentityMap<Object, Boolean> singletons = new WeakIdentityMap<>();
  private final WeakIdentityMap<Object, Integer> sizes = new WeakIdentityMap<>();

  public Singletons(LibraryAccess access) {
    this.access = access;
  }

  /** Whether this is a singleton that has been learnt, or the object behind one's proxy. */
  public boolean contains(Object object) {
    return singletons.get(object) != null;
  }

  /** Takes in the singletons of a context and its parents, if there are new ones. */
  public void learn(@Nullable Object context) throws ReflectiveOperationException {
    for (Map<?, ?> registry : registriesOf(context)) {
      if (!Integer.valueOf(registry.size()).equals(sizes.get(registry))) {
        learnAll(registry);
      }
    }
  }

  /** The live maps from names to singletons, of a context and its parents. */
  public List<Map<?, ?>> registriesOf(@Nullable Object context)
      throws ReflectiveOperationException {
    boolean usual =
        access.is(context, "org.springframework.context.support.GenericApplicationContext")
            || access.is(
                context,
                "org.springframework.context.support.AbstractRefreshableApplicationContext");
    Object factory = context != null && usual ? access.field(context, "beanFactory") : null;
    List<Map<?, ?>> all = new ArrayList<>(2);
    if (context != null && factory != null) {
      all.add((Map<?, ?>) requireNonNull(access.field(factory, "singletonObjects")));
      all.add((Map<?, ?>) requireNonNull(access.field(factory, "factoryBeanObjectCache")));
      all.addAll(registriesOf(access.field(context, "parent")));
    }
    return all;
  }

  private void learnAll(Map<?, ?> beans) throws ReflectiveOperationException {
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

  /** The object behind a bean's proxy, which is what {@code this} is there; null if it has none. */
  public @Nullable Object targetOf(Object bean) throws ReflectiveOperationException {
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
