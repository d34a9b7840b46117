package dev.eventweaver.agent.source.spring.guest.listener;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.inspect.Kinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.points.JoinPoints;
import dev.eventweaver.agent.source.spring.points.PointGroup;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.interceptor.AsyncExecutionInterceptor;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.target.AbstractBeanFactoryBasedTargetSource;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.event.EventListener;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.context.event.SourceFilteringListener;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.core.annotation.OrderUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.config.TaskManagementConfigUtils;
import org.springframework.util.ClassUtils;

/**
 * Finds out what a listener is. Of the application's code it calls only the getters by which a
 * listener declares its id, order and phase, and those never through a proxy.
 */
public final class Describer {
  /** Scopes that are the same on every thread. */
  private static final Set<String> SHARED_SCOPES =
      Set.of("singleton", "prototype", "application", "refresh");

  private static final Method ON_EVENT =
      requireNonNull(Members.method(ApplicationListener.class, "onApplicationEvent"));

  /** From 6.1. */
  private static final @Nullable Method SUPPORTS_ASYNC =
      Members.method(ApplicationListener.class, "supportsAsyncExecution");

  private final JoinPoints joinPoints;
  private final Dispatcher dispatcher;

  /**
   * Where a listener is registered.
   *
   * @param executor whether the multicaster has one
   */
  record Home(String owner, BeanView registry, boolean executor) {
    static Home of(
        String owner, @Nullable AbstractApplicationContext context, @Nullable Object multicaster) {
      return new Home(
          owner,
          new BeanView(context),
          multicaster instanceof SimpleApplicationEventMulticaster
              && Members.EXECUTOR.of(multicaster) != null);
    }
  }

  public Describer(JoinPoints joinPoints, Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
    this.joinPoints = joinPoints;
  }

  Description describe(Object receiver, @Nullable String beanName, Home home) {
    List<Object> layers = Wrappers.layers(receiver);
    Object innermost = layers.get(layers.size() - 1);
    Draft draft =
        innermost instanceof ApplicationListenerMethodAdapter adapter
            ? ofMethod(adapter, home)
            : ofInterface(Wrappers.userClass(innermost), beanName, home);
    if (!draft.annotated) {
      draft.bean = layers.stream().filter(Advised.class::isInstance).findFirst().orElse(innermost);
    }
    draft.registered = receiver;
    draft.object =
        draft.beanName != null ? home.registry.identity(draft.beanName, innermost) : innermost;
    draft.filtersSource = receiver instanceof SourceFilteringListener;
    // From the inside out, so that a wrapper has the last word, as it has with Spring.
    for (int i = layers.size() - 1; i >= 0; i--) {
      if (!(layers.get(i) instanceof Advised)) {
        ask(layers.get(i), draft);
      }
    }
    return finish(draft, home, !home.executor || supportsAsync(receiver));
  }

  /** For a lazy, prototype or scoped bean of which there is no instance to look at. */
  Description describe(String beanName, Class<?> type, Home home) {
    return finish(ofInterface(ClassUtils.getUserClass(type), beanName, home), home, true);
  }

  private static final class Draft {
    final Class<?> type;
    final Method method;
    final @Nullable String beanName;
    final boolean annotated;
    List<ResolvableType> events = List.of();
    int order = Ordered.LOWEST_PRECEDENCE;
    String id = "";
    @Nullable Object registered;
    @Nullable Object object;
    @Nullable Object bean;
    @Nullable String condition;
    @Nullable String phase;
    @Nullable String silence;
    boolean enrols;
    boolean declinesAsync;
    boolean filtersSource;
    boolean untyped;
    boolean smart;

    Draft(Class<?> type, Method method, @Nullable String beanName, boolean annotated) {
      this.type = type;
      this.method = method;
      this.beanName = beanName;
      this.annotated = annotated;
    }
  }

  private static Draft ofMethod(ApplicationListenerMethodAdapter adapter, Home home) {
    Method method = (Method) Members.METHOD.requiredOf(adapter);
    String beanName = (String) Members.BEAN_NAME.of(adapter);
    Class<?> type =
        Members.read(Members.METHOD_KEY.requiredOf(adapter), "targetClass") instanceof Class<?> own
                && !java.lang.reflect.Proxy.isProxyClass(own)
            ? ClassUtils.getUserClass(own)
            : method.getDeclaringClass();
    Draft draft = new Draft(type, method, beanName, true);
    draft.events =
        ((List<?>) Members.EVENT_TYPES.requiredOf(adapter))
            .stream().map(ResolvableType.class::cast).toList();
    draft.bean = beanName == null ? null : home.registry.existing(beanName);
    String condition = (String) Members.CONDITION.of(adapter);
    draft.condition = condition == null || condition.isBlank() ? null : condition;
    EventListener annotation =
        AnnotatedElementUtils.findMergedAnnotation(method, EventListener.class);
    // The adapter's own id is never empty; and before 5.3.5 the annotation has none.
    if (annotation != null && AnnotationUtils.getValue(annotation, "id") instanceof String id) {
      draft.id = id;
    }
    if (Boolean.FALSE.equals(Members.read(adapter, "defaultExecution"))) {
      draft.silence = "it sets defaultExecution=false";
    }
    return draft;
  }

  private static Draft ofInterface(Class<?> type, @Nullable String beanName, Home home) {
    Method method =
        ApplicationListener.class.isAssignableFrom(type)
            ? AopUtils.getMostSpecificMethod(ON_EVENT, type)
            : ON_EVENT;
    Draft draft = new Draft(type, method, beanName, false);
    ResolvableType event = ResolvableType.forClass(type).as(ApplicationListener.class).getGeneric();
    BeanDefinition definition = beanName == null ? null : home.registry.definition(beanName);
    if (definition != null) {
      // A lambda has no generics of its own, but the @Bean method that returns it has.
      ResolvableType promised =
          definition.getResolvableType().as(ApplicationListener.class).getGeneric();
      if (promised.resolve() != null && event.toClass().isAssignableFrom(promised.toClass())) {
        event = promised;
      }
    }
    draft.untyped = type.isHidden() && event.toClass().isAssignableFrom(ApplicationEvent.class);
    draft.smart = SmartApplicationListener.class.isAssignableFrom(type);
    draft.events =
        List.of(event.resolve() == null ? ResolvableType.forClass(ApplicationEvent.class) : event);
    draft.order = OrderUtils.getOrder(type, Ordered.LOWEST_PRECEDENCE);
    return draft;
  }

  private static void ask(Object layer, Draft draft) {
    if (layer instanceof Ordered ordered) {
      draft.order = ordered.getOrder();
    }
    if (!draft.annotated && layer instanceof SmartApplicationListener smart && draft.id.isEmpty()) {
      draft.id = Objects.requireNonNullElse(smart.getListenerId(), "");
    }
    draft.declinesAsync |= !supportsAsync(layer);
    String phase = Members.HAS_TRANSACTIONS ? Transactions.phaseOf(layer) : null;
    if (phase != null) {
      draft.phase = phase;
      draft.enrols = Transactions.isAdapter(layer);
      if (!draft.annotated && Members.read(layer, "listenerId") instanceof String id) {
        draft.id = id;
      }
      // The flag was renamed in 6.2.
      boolean fallsBack =
          Boolean.TRUE.equals(Members.read(layer, "fallbackExecution"))
              || Boolean.TRUE.equals(Members.read(layer, "defaultExecution"));
      draft.silence = draft.enrols && !fallsBack ? Reasons.NO_TRANSACTION : null;
    }
  }

  private static boolean supportsAsync(Object layer) {
    return SUPPORTS_ASYNC == null
        || !(layer instanceof ApplicationListener)
        || layer instanceof Advised
        || Boolean.TRUE.equals(Members.call(SUPPORTS_ASYNC, layer));
  }

  private Description finish(Draft draft, Home home, boolean acceptsExecutor) {
    String className = Wrappers.name(draft.type);
    boolean framework = Kinds.isFramework(className);
    boolean proxied = isAsync(draft, home.registry);
    ListenerInfo info =
        new ListenerInfo(
            draft.id.isEmpty() ? className + "#" + draft.method.getName() : draft.id,
            className,
            draft.events.stream().map(type -> Description.subject(type).toString()).toList(),
            draft.order,
            draft.condition,
            draft.phase,
            proxied || (home.executor && acceptsExecutor),
            pinned(draft, home.registry, framework),
            framework,
            home.owner,
            undeferrable(draft, home.registry, framework),
            draft.annotated
                ? Arrays.stream(draft.method.getParameterTypes())
                    .map(Class::getName)
                    .collect(Collectors.joining(", ", "(", ")"))
                : "");
    ClassLoader spring = Describer.class.getClassLoader();
    Listener listener =
        new Listener(
            dispatcher.target(
                info,
                draft.beanName == null || home.owner.equals(Multicasters.ADOPTED)
                    ? ""
                    : draft.beanName,
                draft.object != null ? draft.object : draft.type),
            draft.method.getName(),
            proxied && joinPoints.match(PointGroup.ASYNC, spring),
            draft.enrols,
            draft.enrols && joinPoints.match(PointGroup.TRANSACTIONS, spring),
            draft.untyped,
            draft.silence,
            !draft.enrols && !draft.filtersSource && draft.silence == null);
    return new Description(
        listener,
        draft.registered,
        draft.events,
        draft.annotated,
        draft.smart || draft.untyped || draft.filtersSource);
  }

  private static @Nullable String pinned(Draft draft, BeanView registry, boolean framework) {
    return draft.phase != null
        ? Reasons.TRANSACTIONAL
        : draft.declinesAsync ? Reasons.DECLINES_ASYNC : tied(draft, registry, framework);
  }

  /** Spring's transactional adapters decline async execution only so that they can enrol. */
  private static @Nullable String undeferrable(Draft draft, BeanView registry, boolean framework) {
    if (draft.phase == null) {
      return pinned(draft, registry, framework);
    }
    if (draft.phase.equals("BEFORE_COMMIT")) {
      return Reasons.BEFORE_COMMIT;
    }
    return draft.registered != null && Transactions.isAdapter(draft.registered)
        ? tied(draft, registry, framework)
        : "it joins the transaction in a way of its own";
  }

  /** Why no rule at all may move it. */
  private static @Nullable String tied(Draft draft, BeanView registry, boolean framework) {
    String beanName =
        draft.bean instanceof Advised proxy
                && proxy.getTargetSource() instanceof AbstractBeanFactoryBasedTargetSource source
            ? source.getTargetBeanName()
            : draft.beanName;
    String scope = beanName == null ? BeanDefinition.SCOPE_SINGLETON : registry.scope(beanName);

    if (!SHARED_SCOPES.contains(scope)) {
      return "it is a " + scope + "-scoped bean, which other threads cannot reach";
    }
    return framework ? "it is the framework's own" : null;
  }

  /** The annotation alone does nothing: it takes a proxy, or the aspect, to act on it. */
  private static boolean isAsync(Draft draft, BeanView registry) {
    boolean instanceTells =
        draft.bean != null
            && (!(draft.bean instanceof Advised)
                || AopProxyUtils.getSingletonTarget(draft.bean) != null);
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
    boolean enabled =
        registry.definition(TaskManagementConfigUtils.ASYNC_EXECUTION_ASPECT_BEAN_NAME) != null
            || (!instanceTells
                && registry.definition(
                        TaskManagementConfigUtils.ASYNC_ANNOTATION_PROCESSOR_BEAN_NAME)
                    != null);
    return enabled
        && (AnnotatedElementUtils.hasAnnotation(draft.method, Async.class)
            || AnnotatedElementUtils.hasAnnotation(draft.type, Async.class));
  }
}
