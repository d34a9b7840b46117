package dev.eventweaver.agent.source.spring.guest.inspect;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.event.GenericApplicationListenerAdapter;
import org.springframework.context.event.SourceFilteringListener;
import org.springframework.util.ClassUtils;

/** Sees through the adapters and proxies that Spring puts around a listener. */
public final class Wrappers {
  /** More than any real nesting; it ends the walk should wrappers form a ring. */
  private static final int MAX_LAYERS = 16;

  /** From 6.1. */
  private static final @Nullable Method SUPPORTS_ASYNC =
      Members.method(ApplicationListener.class, "supportsAsyncExecution");

  private Wrappers() {}

  /** The listener as registered, then what that wraps, and so on to the user's own object. */
  public static List<Object> layers(Object listener) {
    List<Object> layers = new ArrayList<>(2);
    for (Object layer = listener;
        layer != null && layers.size() < MAX_LAYERS;
        layer = inside(layer)) {
      layers.add(layer);
    }
    return layers;
  }

  /** Whether it is one of the listener's {@link #layers}. Mostly it is the listener itself. */
  public static boolean hasLayer(Object listener, Object layer) {
    return listener == layer || layers(listener).stream().anyMatch(each -> each == layer);
  }

  public static Object innermost(Object listener) {
    List<Object> layers = layers(listener);
    return layers.get(layers.size() - 1);
  }

  private static @Nullable Object inside(Object layer) {
    if (layer instanceof Advised) {
      return AopProxyUtils.getSingletonTarget(layer);
    }
    if (layer instanceof SourceFilteringListener
        || layer instanceof GenericApplicationListenerAdapter) {
      return Members.read(layer, "delegate");
    }
    if (!(layer instanceof ApplicationListener)
        || layer instanceof ApplicationListenerMethodAdapter) {
      return null;
    }
    if (Members.HAS_TRANSACTIONS && Transactions.isAdapter(layer)) {
      return Members.read(layer, "targetListener");
    }
    // What forPayload and forEventType make of a consumer.
    String name = layer.getClass().getName();
    return name.startsWith("org.springframework.context.")
            || name.startsWith("org.springframework.transaction.event.")
        ? Members.captured(layer, Consumer.class)
        : null;
  }

  /** Whether it is a wrapper, Spring's or the agent's, whose getters only call its listener's. */
  public static boolean passesOn(Object layer) {
    Class<?> type = layer.getClass();
    return type == SourceFilteringListener.class
        || type == GenericApplicationListenerAdapter.class
        || type.getClassLoader() == Wrappers.class.getClassLoader();
  }

  public static boolean knowsAsyncExecution(Object layer) {
    return SUPPORTS_ASYNC != null && layer instanceof ApplicationListener;
  }

  /** Asks as Spring does before it uses an executor, but never through a proxy. */
  public static boolean supportsAsync(Object layer) {
    return !knowsAsyncExecution(layer)
        || layer instanceof Advised
        || Boolean.TRUE.equals(Members.call(requireNonNull(SUPPORTS_ASYNC), layer));
  }

  /** Asks each layer, since Spring's wrappers do not pass the question on. */
  public static boolean declinesAsync(Object listener) {
    return !layers(listener).stream().allMatch(Wrappers::supportsAsync);
  }

  /** Whether a library made the class at run time, as a mock of one of Spring's types is made. */
  public static boolean isGenerated(Class<?> type) {
    return type.getName().contains("$Mockito") || Proxy.isProxyClass(type);
  }

  public static boolean wantsAnotherSource(Object listener, ApplicationEvent event) {
    return listener instanceof SourceFilteringListener
        && Members.read(listener, "source") != event.getSource();
  }

  /** The class that the user wrote: never a proxy's, and for a lambda the one around it. */
  public static Class<?> userClass(Object innermost) {
    Class<?> type =
        innermost instanceof Advised proxy && proxy.getTargetClass() != null
            ? proxy.getTargetClass()
            : innermost.getClass();
    return ClassUtils.getUserClass(type);
  }

  public static String name(Class<?> userClass) {
    int lambda = userClass.getName().indexOf("$$Lambda");
    return lambda < 0 ? userClass.getName() : userClass.getName().substring(0, lambda);
  }
}
