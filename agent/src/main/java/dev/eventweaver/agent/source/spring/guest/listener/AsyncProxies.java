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

  static boolean move(DescriptionBuilder builder, BeanView registry) {
    boolean marked =
        AnnotatedElementUtils.hasAnnotation(builder.method, Async.class)
            || AnnotatedElementUtils.hasAnnotation(builder.type, Async.class);
    if (marked
        && registry.definition(TaskManagementConfigUtils.ASYNC_EXECUTION_ASPECT_BEAN_NAME)
            != null) {
      return true;
    }
    if (!reachesProxy(builder)) {
      return false;
    }
    for (Object layer : builder.bean == null ? List.of() : Wrappers.layers(builder.bean)) {
      for (Advisor advisor :
          layer instanceof Advised proxy ? proxy.getAdvisors() : new Advisor[0]) {
        if (advisor.getAdvice() instanceof AsyncExecutionInterceptor
            && advisor instanceof PointcutAdvisor chosen
            && chosen.getPointcut().getMethodMatcher().matches(builder.method, builder.type)) {
          return true;
        }
      }
    }
    boolean instanceTells =
        builder.bean != null
            && (!(builder.bean instanceof Advised)
                || AopProxyUtils.getSingletonTarget(builder.bean) != null);
    return marked
        && !instanceTells
        && registry.definition(TaskManagementConfigUtils.ASYNC_ANNOTATION_PROCESSOR_BEAN_NAME)
            != null;
  }

  /** A proxy gets only the calls of methods that its class overrides or implements. */
  private static boolean reachesProxy(DescriptionBuilder builder) {
    Method method = builder.method;
    if (builder.bean instanceof Advised && !Proxy.isProxyClass(builder.bean.getClass())) {
      return declares(builder.bean.getClass(), method);
    }
    int modifiers = method.getModifiers();
    return !Modifier.isStatic(modifiers)
        && !Modifier.isPrivate(modifiers)
        && (!Modifier.isFinal(modifiers)
            || builder.bean instanceof Advised
            || (builder.annotated
                && Classes.hierarchy(builder.type).stream()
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
