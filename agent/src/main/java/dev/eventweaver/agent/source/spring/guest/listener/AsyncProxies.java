package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.support.jvm.Classes;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import org.springframework.aop.Advisor;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.interceptor.AsyncExecutionInterceptor;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.config.TaskManagementConfigUtils;

/** Whether {@code @Async} takes effect. That takes the aspect, or a proxy that gets the call. */
final class AsyncProxies {
  private AsyncProxies() {}

  static boolean move(Draft draft, BeanView registry) {
    boolean marked =
        AnnotatedElementUtils.hasAnnotation(draft.method, Async.class)
            || AnnotatedElementUtils.hasAnnotation(draft.type, Async.class);
    if (marked
        && registry.definition(TaskManagementConfigUtils.ASYNC_EXECUTION_ASPECT_BEAN_NAME)
            != null) {
      return true;
    }
    if (!reachesProxy(draft)) {
      return false;
    }
    for (Object layer : draft.bean == null ? List.of() : Wrappers.layers(draft.bean)) {
      for (Advisor advisor :
          layer instanceof Advised proxy ? proxy.getAdvisors() : new Advisor[0]) {
        if (advisor.getAdvice() instanceof AsyncExecutionInterceptor
            && advisor instanceof PointcutAdvisor chosen
            && chosen.getPointcut().getMethodMatcher().matches(draft.method, draft.type)) {
          return true;
        }
      }
    }
    boolean instanceTells =
        draft.bean != null
            && (!(draft.bean instanceof Advised)
                || AopProxyUtils.getSingletonTarget(draft.bean) != null);
    return marked
        && !instanceTells
        && registry.definition(TaskManagementConfigUtils.ASYNC_ANNOTATION_PROCESSOR_BEAN_NAME)
            != null;
  }

  /** A proxy gets only the calls of methods that its class overrides or implements. */
  private static boolean reachesProxy(Draft draft) {
    Method method = draft.method;
    if (draft.bean instanceof Advised && !Proxy.isProxyClass(draft.bean.getClass())) {
      return declares(draft.bean.getClass(), method);
    }
    int modifiers = method.getModifiers();
    return !Modifier.isStatic(modifiers)
        && !Modifier.isPrivate(modifiers)
        && (!Modifier.isFinal(modifiers)
            || draft.bean instanceof Advised
            || (draft.annotated
                && Classes.hierarchy(draft.type).stream()
                    .anyMatch(type -> type.isInterface() && declares(type, method))));
  }

  private static boolean declares(Class<?> type, Method method) {
    return Arrays.stream(type.getDeclaredMethods())
        .anyMatch(
            own ->
                own.getName().equals(method.getName())
                    && Arrays.equals(own.getParameterTypes(), method.getParameterTypes()));
  }
}
