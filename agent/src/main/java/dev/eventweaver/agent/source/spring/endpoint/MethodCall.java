package dev.eventweaver.agent.source.spring.endpoint;

import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.trace.EndpointCall;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** A call of a bean's method that Spring makes of its own accord. */
final class MethodCall extends EndpointCall {
  private final LibraryAccess access;
  private final Object invoker;
  private final String beanGetter;

  private MethodCall(LibraryAccess access, Object invoker, String beanGetter) {
    this.access = access;
    this.invoker = invoker;
    this.beanGetter = beanGetter;
  }

  static MethodCall scheduled(LibraryAccess access, Object scheduledMethodRunnable) {
    return new MethodCall(access, scheduledMethodRunnable, "getTarget");
  }

  static MethodCall message(LibraryAccess access, Object handlerMethod) {
    return new MethodCall(access, handlerMethod, "getBean");
  }

  /** Named as a listener is: by the user's class, and never a proxy's. */
  @Override
  protected @Nullable String findName() {
    try {
      Method method = (Method) access.get(invoker, "getMethod");
      Class<?> declaring = method.getDeclaringClass();
      Class<?> type = access.get(invoker, beanGetter).getClass();
      while (UserCode.isGenerated(type.getName())) {
        type = type.getSuperclass();
      }
      return (declaring.isAssignableFrom(type) ? type : declaring).getName()
          + "#"
          + method.getName();
    } catch (ReflectiveOperationException | RuntimeException fault) {
      Log.fault("naming an endpoint", fault);
      return null;
    }
  }
}
