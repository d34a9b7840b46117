package dev.eventweaver.agent.source.spring.endpoint;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.trace.EndpointCall;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Names the requests of Spring MVC by their route. Nothing that a client chooses gets into a name.
 */
final class Requests implements Supplier<@Nullable String> {
  private static final String HOLDER =
      "org.springframework.web.context.request.RequestContextHolder";
  private static final String ATTRIBUTES =
      "org.springframework.web.context.request.ServletRequestAttributes";
  private static final String PATTERN =
      "org.springframework.web.servlet.HandlerMapping.bestMatchingPattern";
  private static final String HANDLER =
      "org.springframework.web.servlet.HandlerMapping.bestMatchingHandler";
  private static final Set<String> METHODS =
      Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE");

  private final LibraryAccess access;

  /**
   * The holder's thread local, which its class keeps alive. Empty if the loader has no Spring MVC.
   */
  private final WeakIdentityMap<ClassLoader, WeakReference<@Nullable Object>> bound =
      new WeakIdentityMap<>();

  Requests(LibraryAccess access) {
    this.access = access;
  }

  EndpointCall callOf(Object request) {
    return new EndpointCall() {
      @Override
      protected @Nullable String findName() {
        return routeOf(request);
      }

      @Override
      public boolean isContinuation() {
        return isDispatch(request, "ASYNC");
      }
    };
  }

  /**
   * The route of the request that Spring has bound to this thread. That finds it in a handler's
   * {@code Callable}, in a filter on the way out, and in a request that began before anything
   * watched.
   */
  @Override
  public @Nullable String get() {
    try {
      ClassLoader loader = Thread.currentThread().getContextClassLoader();
      Object attributes =
          loader != null && localOf(loader) instanceof ThreadLocal<?> local ? local.get() : null;
      // A server reuses the object of a request that has ended.
      return attributes != null
              && access.is(attributes, ATTRIBUTES)
              && access.flag(attributes, "requestActive")
          ? routeOf(access.get(attributes, "getRequest"))
          : null;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      Log.fault("naming an endpoint", fault);
      return null;
    }
  }

  private @Nullable Object localOf(ClassLoader loader) throws NoSuchFieldException {
    WeakReference<@Nullable Object> known = bound.get(loader);
    if (known == null) {
      Class<?> holder = Classes.find(HOLDER, loader);
      Field field = holder == null ? null : holder.getDeclaredField("requestAttributesHolder");
      known =
          bound.putIfAbsent(
              loader,
              new WeakReference<>(
                  field != null && field.trySetAccessible() ? Fields.read(field, null) : null));
    }
    return known.get();
  }

  private @Nullable String routeOf(Object request) {
    try {
      if (!(access.call(request, "getAttribute", PATTERN) instanceof String pattern)
          || !isRoute(access.call(request, "getAttribute", HANDLER))
          || isDispatch(request, "ERROR")) {
        return null;
      }
      Object method = access.get(request, "getMethod");
      return (METHODS.contains(method) ? method : "OTHER")
          + " "
          + (pattern.isEmpty() ? "/" : pattern);
    } catch (ReflectiveOperationException fault) {
      Log.fault("naming an endpoint", fault);
      return null;
    }
  }

  /**
   * The handler of static files takes any URL, and a default handler has the URL for its pattern.
   */
  private boolean isRoute(@Nullable Object handler) {
    return access.is(handler, "org.springframework.web.method.HandlerMethod")
        || access.is(handler, "org.springframework.web.servlet.function.HandlerFunction");
  }

  private boolean isDispatch(Object request, String type) {
    try {
      return access.call(request, "getDispatcherType") instanceof Enum<?> found
          && found.name().equals(type);
    } catch (ReflectiveOperationException fault) {
      Log.fault("naming an endpoint", fault);
      return false;
    }
  }
}
