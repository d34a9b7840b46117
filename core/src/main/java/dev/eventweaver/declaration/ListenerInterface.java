package dev.eventweaver.declaration;

import dev.eventweaver.ApplicationListener;
import dev.eventweaver.Order;
import dev.eventweaver.Ordered;
import dev.eventweaver.reflect.GenericType;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the declaration of an {@link ApplicationListener} class says. */
public final class ListenerInterface {
  public static final String METHOD = "onApplicationEvent";

  public final Method method;
  public final EventFilter filter;
  public final int order;
  public final @Nullable String executor;

  /** Takes the class, and its listener method with all that it overrides. */
  ListenerInterface(Class<?> type, List<Method> overrides) {
    GenericType declared =
        Objects.requireNonNull(GenericType.of(type).as(ApplicationListener.class));
    this.method = overrides.get(0);
    this.filter = EventFilter.forInterface(declared.argument(0));
    this.order = orderOf(type);
    this.executor = ListenerMethod.executorOf(type, overrides);
  }

  public String nameIn(Class<?> userClass) {
    return ListenerMethod.nameOf(userClass, method);
  }

  /** For a lambda, whose own name differs from run to run, the class that it is written in. */
  public static Class<?> userClassOf(Class<?> type) {
    return type.isHidden() ? type.getNestHost() : type;
  }

  /** The class's {@link Order}, or else its Jakarta or Java EE {@code Priority}. */
  static int orderOf(Class<?> type) {
    List<Class<?>> hierarchy = ListenerClass.hierarchyOf(type);
    MergedAnnotation order = MergedAnnotation.find(hierarchy, Order.class);
    for (int i = 0; order == null && i < hierarchy.size(); i++) {
      for (Annotation annotation : hierarchy.get(i).getDeclaredAnnotations()) {
        String name = annotation.annotationType().getName();
        if (name.equals("jakarta.annotation.Priority")
            || name.equals("javax.annotation.Priority")) {
          order = MergedAnnotation.find(hierarchy, annotation.annotationType());
        }
      }
    }
    return order == null ? Ordered.LOWEST_PRECEDENCE : order.get("value", Integer.class);
  }
}
