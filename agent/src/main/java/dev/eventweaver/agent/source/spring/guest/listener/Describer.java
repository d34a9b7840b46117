package dev.eventweaver.agent.source.spring.guest.listener;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.context.Registered;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.points.JoinPoints;
import dev.eventweaver.agent.source.spring.points.PointGroup;
import dev.eventweaver.agent.support.jvm.Lambdas;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.support.option.Hiding;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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
  private final Hiding hiding;
  private final Declarations declarations = new Declarations();

  /** Where a listener is registered. */
  record Home(
      String owner,
      @Nullable AbstractApplicationContext context,
      @Nullable Object multicaster,
      BeanView registry) {
    static Home of(
        String owner, @Nullable AbstractApplicationContext context, @Nullable Object multicaster) {
      return new Home(owner, context, multicaster, new BeanView(context));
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
          || Registered.in(known).count(registry) > 1;
    }
  }

  public Describer(JoinPoints joinPoints, Engine engine, Hiding hiding) {
    this.joinPoints = joinPoints;
    this.engine = engine;
    this.hiding = hiding;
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
    draft.smart |= Modulith.isMulticaster(home.multicaster) && Modulith.asks(receiver);
    if (draft.untyped) {
      retype(draft, layers);
    }
    declarations.collect(layers, draft, home);
    if (draft.id.isEmpty()
        && !draft.annotated
        && layers.get(layers.size() - 1) instanceof SmartApplicationListener smart
        && !(smart instanceof Advised)
        && hasRuleById()) {
      draft.id = Declarations.askId(smart);
    }
    // Spring asks before it uses an executor, and so does the agent before it applies a rule.
    if (draft.mayDeclineAsync && (home.hasExecutor() || isRuled(draft))) {
      draft.declinesAsync |= Wrappers.declinesAsync(receiver);
    }
    return finish(draft, home, home.hasExecutor() && Wrappers.supportsAsync(receiver));
  }

  /** For a lazy, prototype or scoped bean of which there is no instance to look at. */
  Description describe(String beanName, Class<?> type, Home home) {
    return finish(
        ofInterface(ClassUtils.getUserClass(type), beanName, home), home, home.hasExecutor());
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
    // Before 5.3.5 the two have nothing to do with each other.
    draft.smart =
        SmartApplicationListener.class.isAssignableFrom(type)
            || GenericApplicationListener.class.isAssignableFrom(type);
    draft.events =
        List.of(event.resolve() == null ? ResolvableType.forClass(ApplicationEvent.class) : event);
    draft.order = OrderUtils.getOrder(type, Ordered.LOWEST_PRECEDENCE);
    return draft;
  }

  /** Gives a lambda the type that it really takes. The consumer of forPayload takes a payload. */
  private void retype(Draft draft, List<Object> layers) {
    Class<?> parameter = Lambdas.parameterOf(draft.type, engine.instrumentation());
    if (parameter == null) {
      return;
    }
    draft.parameter = parameter;
    draft.takesPayload =
        !ApplicationListener.class.isAssignableFrom(draft.type)
            && layers.get(layers.size() - 2).getClass().isHidden();
    if (draft.takesPayload) {
      draft.events =
          List.of(ResolvableType.forClassWithGenerics(PayloadApplicationEvent.class, parameter));
    } else if (ApplicationEvent.class.isAssignableFrom(parameter)) {
      draft.events = List.of(ResolvableType.forRawClass(parameter));
    } else {
      draft.parameter = null;
    }
  }

  private boolean isRuled(Draft draft) {
    List<String> names = new ArrayList<>(List.of(draft.name(), draft.className()));
    draft.events.forEach(type -> names.add(Description.subject(type).toClass().getName()));
    return engine.dispatcher().rules().list().stream()
        .anyMatch(rule -> names.stream().anyMatch(rule.pattern()::matches));
  }

  private Description finish(Draft draft, Home home, boolean onExecutor) {
    String foreign =
        UserCode.isSprings(draft.className())
            ? "it is the framework's own"
            : hiding.covers(draft.name()) || hiding.covers(draft.className())
                ? Reasons.HIDDEN
                : null;
    boolean proxied = AsyncProxies.move(draft, home.registry);
    Restraints restraints = Restraints.of(draft, home, foreign);
    ListenerInfo info =
        new ListenerInfo(
            draft.name(),
            draft.className(),
            draft.events.stream().map(type -> Description.subject(type).toString()).toList(),
            draft.order,
            draft.condition,
            draft.phase,
            proxied || onExecutor,
            restraints.pinned(),
            foreign != null,
            home.owner,
            restraints.undeferrable(),
            draft.annotated
                ? Arrays.stream(draft.method.getParameterTypes())
                    .map(Class::getName)
                    .collect(Collectors.joining(", ", "(", ")"))
                : "");
    ClassLoader spring = Describer.class.getClassLoader();
    Listener listener =
        new Listener(
            engine
                .dispatcher()
                .target(
                    info,
                    draft.beanName == null || home.owner.equals(Multicasters.ADOPTED)
                        ? ""
                        : draft.beanName,
                    draft.object != null ? draft.object : draft.type),
            draft.method.getName(),
            proxied && joinPoints.match(PointGroup.ASYNC, spring),
            draft.enrols,
            draft.enrols && joinPoints.match(PointGroup.TRANSACTIONS, spring),
            draft.untyped && home.ignoresCasts(),
            draft.silence,
            Reasons.condition(draft.condition),
            !draft.enrols && !draft.filtersSource && draft.silence == null,
            Screen.of(draft),
            draft.mayDeclineAsync && draft.phase == null);
    return new Description(
        listener, draft.registered, draft.events, draft.annotated, selection(draft));
  }

  private static @Nullable String selection(Draft draft) {
    if (draft.filtersSource) {
      return "only if the event's source is the one that it was registered for";
    }
    if (draft.untyped
        && (draft.parameter == null || draft.parameter.getTypeParameters().length > 0)) {
      return "only if it takes this type, which the agent cannot read from the lambda";
    }
    return draft.smart ? "only if it accepts the event, which its own code decides" : null;
  }

  /** A computed id is worth a call only if some rule names neither a class nor a method. */
  private boolean hasRuleById() {
    return engine.dispatcher().rules().list().stream()
        .anyMatch(rule -> !CLASS_LIKE.matcher(rule.pattern().toString()).find());
  }
}
