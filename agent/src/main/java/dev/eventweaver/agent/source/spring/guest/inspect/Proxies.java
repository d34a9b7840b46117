package dev.eventweaver.agent.source.spring.guest.inspect;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;

/** Implements interfaces that name Reactor's types, against which the agent is not compiled. */
public final class Proxies {
  private Proxies() {}

  /** The handler gets the interface's own methods; those of Object go by identity. */
  @SuppressWarnings("ReferenceEquality")
  public static <T> T of(Class<T> type, InvocationHandler handler) {
    InvocationHandler whole =
        (proxy, method, arguments) ->
            method.getDeclaringClass() != Object.class
                ? handler.invoke(proxy, method, arguments)
                : switch (method.getName()) {
                  case "equals" -> proxy == arguments[0];
                  case "hashCode" -> System.identityHashCode(proxy);
                  default -> "Eventweaver's " + type.getSimpleName();
                };
    return type.cast(
        Proxy.newProxyInstance(Proxies.class.getClassLoader(), new Class<?>[] {type}, whole));
  }
}
