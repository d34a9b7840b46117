package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.context.ContextState;
import dev.eventweaver.agent.source.spring.guest.context.RegisteredListeners;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.lang.ref.WeakReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.util.ClassUtils;

/** The listeners that one multicaster has delivered to. Each keeps its target, and so its order. */
public final class ListenerCache {
  /** Null for a multicaster that belongs to no context. */
  private final @Nullable ContextState state;

  private final String owner;
  private final WeakReference<@Nullable AbstractApplicationContext> context;
  private final Describer describer;
  private final WeakIdentityMap<Object, SpringListener> byObject = new WeakIdentityMap<>();

  /** A prototype or scoped bean is one listener, however many objects Spring makes of it. */
  private final WeakIdentityMap<Class<?>, SpringListener> byClass = new WeakIdentityMap<>();

  ListenerCache(
      String owner,
      @Nullable AbstractApplicationContext context,
      @Nullable ContextState state,
      Describer describer) {
    this.owner = owner;
    this.context = new WeakReference<>(context);
    this.state = state;
    this.describer = describer;
  }

  public SpringListener listener(AbstractApplicationEventMulticaster multicaster, Object receiver) {

    SpringListener known = byObject.get(receiver);
    if (known == null) {
      known = byClass.get(receiver.getClass());
    }
    return known != null ? known : describe(multicaster, receiver);
  }

  void hide(Predicate<ListenerInfo> named) {
    hide(byObject, named);
    hide(byClass, named);
  }

  private static <K> void hide(
      WeakIdentityMap<K, SpringListener> listeners, Predicate<ListenerInfo> named) {
    for (K key : listeners.keys()) {
      SpringListener listener = listeners.get(key);
      if (listener != null && named.test(listener.info())) {
        listener.target().hide();
      }
    }
  }

  /** Null if nothing was delivered to it. */
  public @Nullable SpringListener known(Object receiver) {
    return byObject.get(receiver);
  }

  private SpringListener describe(
      AbstractApplicationEventMulticaster multicaster, Object receiver) {
    Describer.Registration registration =
        Describer.Registration.of(owner, context.get(), multicaster);
    RegisteredListeners registered = RegisteredListeners.in(multicaster);
    String name = registered.nameOf(receiver, registration.registry());
    String shortLived =
        name != null || registered.has(receiver)
            ? null
            : shortLivedName(receiver, registered, registration.registry());
    SpringListener listener =
        describer.describe(receiver, name != null ? name : shortLived, registration).listener();
    if (state != null) {
      state.closing.own(listener.target());
    }
    return shortLived == null
        ? byObject.putIfAbsent(receiver, listener)
        : byClass.putIfAbsent(receiver.getClass(), listener);
  }

  private static @Nullable String shortLivedName(
      Object receiver, RegisteredListeners registered, BeanView registry) {
    Class<?> own = Wrappers.userClass(Wrappers.innermost(receiver));
    String found = null;
    for (String name : registered.names()) {
      Class<?> type = registry.existing(name) == null ? registry.type(name) : null;
      if (type != null && ClassUtils.getUserClass(type) == own) {
        return name;
      }
      // A @Bean method may declare no more than the interface.
      if (type != null
          && type.isInstance(receiver)
          && !registry.scope(name).equals(BeanDefinition.SCOPE_SINGLETON)) {
        found = name;
      }
    }
    return found;
  }
}
