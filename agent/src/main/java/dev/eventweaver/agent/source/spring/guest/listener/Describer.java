package dev.eventweaver.agent.source.spring.guest.listener;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.context.RegisteredListeners;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.points.JoinPoints;
import dev.eventweaver.agent.source.spring.points.PointGroup;
import dev.eventweaver.agent.support.jvm.Lambdas;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.support.model.TypeNames;
import dev.eventweaver.agent.support.option.HiddenNames;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.context.event.EventListener;
import org.springframework.context.event.GenericApplicationListener;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.context.event.SourceFilteringListener;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.core.annotation.OrderUtils;
import org.springframework.util.ClassUtils;

/** Finds out what a listener is. It calls nothing of the application's that Spring would not. */
public final class Describer {
  private static final Method ON_EVENT =
      requireNonNull(Members.method(ApplicationListener.class, "onApplicationEvent"));

  private static final Pattern CLASS_LIKE = Pattern.compile("^[*]|[#$]|[.][*A-Z]");

  private final JoinPoints joinPoints;
  private final Engine engine;
  private final HiddenNames hiddenNames;
  private final Declarations declarations = new Declarations();

  /** Where a listener is registered. */
  record Registration(
      String owner,
      @Nullable AbstractApplicationContext context,
      @Nullable Object multicaster,
      BeanView registry) {
    static Registration of(
        String owner, @Nullable AbstractApplicationContext context, @Nullable Object multicaster) {
      return new Registration(owner, context, multicaster, new BeanView(context));
    }

    /** Modulith's multicaster can be given an executor, and ignores it. */
    boolean hasExecutor() {
      return multicaster instanceof SimpleApplicationEventMulticaster
          && Members.EXECUTOR.of(multicaster) != null
          && !Modulith.isMulticaster(multicaster);
    }

    /** Whether the failed cast of a lambda that wants another type goes no further. */
    boolean ignoresCasts() {
      return multicaster == null || multicaster instanceof SimpleApplicationEventMulticaster;
    }

    boolean sorts() {
      return !(multicaster instanceof AbstractApplicationEventMulticaster known)
          || RegisteredListeners.in(known).count(registry) > 1;
    }
  }

  public Describer(JoinPoints joinPoints, Engine engine, HiddenNames hiddenNames) {
    this.joinPoints = joinPoints;
    this.engine = engine;
    this.hiddenNames = hiddenNames;
  }

  Description describe(Object receiver, @Nullable String beanName, Registration registration) {
    List<Object> layers = Wrappers.layers(receiver);
    Object innermost = layers.get(layers.size() - 1);
    DescriptionBuilder builder =
        innermost instanceof ApplicationListenerMethodAdapter adapter
            ? ofMethod(adapter, registration)
            : ofInterface(Wrappers.userClass(innermost), beanName, registration);
    if (!builder.annotated) {
      builder.bean =
          layers.stream().filter(Advised.class::isInstance).findFirst().orElse(innermost);
    }
    builder.registered = receiver;
    builder.object =
        builder.beanName != null
            ? registration.registry.identity(builder.beanName, innermost)
            : innermost;
    builder.filtersSource = receiver instanceof SourceFilteringListener;
    builder.smart |= Modulith.isMulticaster(registration.multicaster) && Modulith.asks(receiver);
    if (builder.untyped) {
      retype(builder, layers);
    }
    declarations.collect(layers, builder, registration);
    if (builder.id.isEmpty()
        && !builder.annotated
        && layers.get(layers.size() - 1) instanceof SmartApplicationListener smart
        && !(smart instanceof Advised)
        && hasRuleById()) {
      builder.id = Declarations.askId(smart);
    }
    // Spring asks before it uses an executor, and so does the agent before it applies a rule.
    if (builder.mayDeclineAsync && (registration.hasExecutor() || isRuled(builder))) {
      builder.declinesAsync |= Wrappers.declinesAsync(receiver);
    }
    return finish(
        builder, registration, registration.hasExecutor() && Wrappers.supportsAsync(receiver));
  }

  /** For a lazy, prototype or scoped bean of which there is no instance to look at. */
  Description describe(String beanName, Class<?> type, Registration registration) {
    return finish(
        ofInterface(ClassUtils.getUserClass(type), beanName, registration),
        registration,
        registration.hasExecutor());
  }

  private static DescriptionBuilder ofMethod(
      ApplicationListenerMethodAdapter adapter, Registration registration) {
    Method method = (Method) Members.METHOD.requiredOf(adapter);
    String beanName = (String) Members.BEAN_NAME.of(adapter);
    Class<?> type =
        Members.read(Members.METHOD_KEY.requiredOf(adapter), "targetClass") instanceof Class<?> own
                && !java.lang.reflect.Proxy.isProxyClass(own)
            ? ClassUtils.getUserClass(own)
            : method.getDeclaringClass();
    DescriptionBuilder builder = new DescriptionBuilder(type, method, beanName, true);
    builder.events =
        ((List<?>) Members.EVENT_TYPES.requiredOf(adapter))
            .stream().map(ResolvableType.class::cast).toList();
    builder.bean = beanName == null ? null : registration.registry.existing(beanName);
    String condition = (String) Members.CONDITION.of(adapter);
    builder.condition = condition == null || condition.isBlank() ? null : condition;
    EventListener annotation =
        AnnotatedElementUtils.findMergedAnnotation(method, EventListener.class);
    // The adapter's own id is never empty; and before 5.3.5 the annotation has none.
    if (annotation != null && AnnotationUtils.getValue(annotation, "id") instanceof String id) {
      builder.id = id;
    }
    if (Boolean.FALSE.equals(Members.read(adapter, "defaultExecution"))) {
      builder.skipReason = "it sets defaultExecution=false";
    }
    return builder;
  }

  private static DescriptionBuilder ofInterface(
      Class<?> type, @Nullable String beanName, Registration registration) {
    Method method =
        ApplicationListener.class.isAssignableFrom(type)
            ? AopUtils.getMostSpecificMethod(ON_EVENT, type)
            : ON_EVENT;
    DescriptionBuilder builder = new DescriptionBuilder(type, method, beanName, false);
    ResolvableType event = ResolvableType.forClass(type).as(ApplicationListener.class).getGeneric();
    BeanDefinition definition =
        beanName == null ? null : registration.registry.definition(beanName);
    if (definition != null) {
      // A lambda has no generics of its own, but the @Bean method that returns it has.
      ResolvableType promised =
          definition.getResolvableType().as(ApplicationListener.class).getGeneric();
      if (promised.resolve() != null && event.toClass().isAssignableFrom(promised.toClass())) {
        event = promised;
      }
    }
    builder.untyped = type.isHidden() && event.toClass().isAssignableFrom(ApplicationEvent.class);
    // Before 5.3.5 the two have nothing to do with each other.
    builder.smart =
        SmartApplicationListener.class.isAssignableFrom(type)
            || GenericApplicationListener.class.isAssignableFrom(type);
    builder.events =
        List.of(event.resolve() == null ? ResolvableType.forClass(ApplicationEvent.class) : event);
    builder.order = OrderUtils.getOrder(type, Ordered.LOWEST_PRECEDENCE);
    return builder;
  }

  /** Gives a lambda the type that it really takes. The consumer of forPayload takes a payload. */
  private void retype(DescriptionBuilder builder, List<Object> layers) {
    Class<?> parameter = Lambdas.parameterOf(builder.type, engine.instrumentation());
    if (parameter == null) {
      return;
    }
    builder.parameter = parameter;
    builder.takesPayload =
        !ApplicationListener.class.isAssignableFrom(builder.type)
            && layers.get(layers.size() - 2).getClass().isHidden();
    if (builder.takesPayload) {
      builder.events =
          List.of(ResolvableType.forClassWithGenerics(PayloadApplicationEvent.class, parameter));
    } else if (ApplicationEvent.class.isAssignableFrom(parameter)) {
      builder.events = List.of(ResolvableType.forRawClass(parameter));
    } else {
      builder.parameter = null;
    }
  }

  private boolean isRuled(DescriptionBuilder builder) {
    List<String> names = new ArrayList<>(List.of(builder.name(), builder.className()));
    builder.events.forEach(type -> names.add(Description.subject(type).toClass().getName()));
    return engine.dispatcher().rules().list().stream()
        .anyMatch(rule -> names.stream().anyMatch(rule.pattern()::matches));
  }

  private Description finish(
      DescriptionBuilder builder, Registration registration, boolean onExecutor) {
    String foreign =
        UserCode.isSprings(builder.className())
            ? "it is the framework's own"
            : hiddenNames.covers(builder.name()) || hiddenNames.covers(builder.className())
                ? Reasons.HIDDEN
                : null;
    boolean proxied = AsyncProxies.move(builder, registration.registry);
    MoveRestrictions restrictions = MoveRestrictions.of(builder, registration, foreign);
    ListenerInfo info =
        new ListenerInfo(
            builder.name(),
            builder.className(),
            builder.events.stream().map(type -> Description.subject(type).toString()).toList(),
            builder.order,
            builder.condition,
            builder.phase,
            proxied || onExecutor,
            restrictions.pinned(),
            foreign != null,
            registration.owner,
            restrictions.undeferrable(),
            builder.annotated ? TypeNames.signature(builder.method) : "");
    ClassLoader spring = Describer.class.getClassLoader();
    SpringListener listener =
        new SpringListener(
            engine
                .dispatcher()
                .target(
                    info,
                    builder.beanName == null || registration.owner.equals(Multicasters.ADOPTED)
                        ? ""
                        : builder.beanName,
                    builder.object != null ? builder.object : builder.type),
            builder.method.getName(),
            proxied && joinPoints.match(PointGroup.ASYNC, spring),
            builder.enrols,
            builder.enrols && joinPoints.match(PointGroup.TRANSACTIONS, spring),
            builder.untyped && registration.ignoresCasts(),
            builder.skipReason,
            Reasons.condition(builder.condition),
            !builder.enrols && !builder.filtersSource && builder.skipReason == null,
            EventFilter.of(builder),
            builder.mayDeclineAsync && builder.phase == null);
    return new Description(
        listener,
        builder.registered,
        builder.method,
        builder.events,
        builder.annotated,
        selection(builder));
  }

  private static @Nullable String selection(DescriptionBuilder builder) {
    if (builder.filtersSource) {
      return "only if the event's source is the one that it was registered for";
    }
    if (builder.untyped
        && (builder.parameter == null || builder.parameter.getTypeParameters().length > 0)) {
      return "only if it takes this type, which the agent cannot read from the lambda";
    }
    return builder.smart ? "only if it accepts the event, which its own code decides" : null;
  }

  /** A computed id is worth a call only if some rule names neither a class nor a method. */
  private boolean hasRuleById() {
    return engine.dispatcher().rules().list().stream()
        .anyMatch(rule -> !CLASS_LIKE.matcher(rule.pattern().toString()).find());
  }
}
