package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.target.AbstractBeanFactoryBasedTargetSource;
import org.springframework.beans.factory.config.BeanDefinition;

/**
 * Why rules may not move a listener, each as a clause.
 *
 * @param pinned for {@code async=} and {@code sync=}
 * @param undeferrable for {@code defer=} and {@code durable=}
 */
record MoveRestrictions(@Nullable String pinned, @Nullable String undeferrable) {
  /** Scopes that are the same on every thread. */
  private static final Set<String> SHARED_SCOPES =
      Set.of("singleton", "prototype", "application", "refresh");

  /** The last argument says why it counts as the framework's, if it does. */
  static MoveRestrictions of(
      DescriptionBuilder builder, Describer.Registration registration, @Nullable String foreign) {
    if (builder.registered != null
        && Modulith.stores(
            registration.multicaster(),
            builder.registered,
            builder.phase,
            registration.context())) {
      return new MoveRestrictions(Modulith.STORED, Modulith.STORED);
    }
    if (foreign == null
        && !builder.events.isEmpty()
        && builder.events.stream().allMatch(type -> EventKinds.isLifecycle(type.toClass()))) {
      return new MoveRestrictions(Reasons.LIFECYCLE, Reasons.LIFECYCLE);
    }
    String scope = scopeOf(builder, registration.registry());
    String tied =
        SHARED_SCOPES.contains(scope)
            ? foreign
            : "it is a " + scope + "-scoped bean, which other threads cannot reach";
    if (builder.phase == null) {
      String any = builder.declinesAsync ? Reasons.DECLINES_ASYNC : tied;
      return new MoveRestrictions(any, any);
    }
    // Spring's transactional adapters decline async execution only so that they can enrol.
    boolean usual =
        builder.registered != null
            && Transactions.isAdapter(builder.registered)
            && builder.phase != Phase.UNKNOWN;
    return new MoveRestrictions(
        Reasons.TRANSACTIONAL,
        builder.phase == Phase.BEFORE_COMMIT
            ? Reasons.BEFORE_COMMIT
            : usual ? tied : "it joins the transaction in a way of its own");
  }

  private static String scopeOf(DescriptionBuilder builder, BeanView registry) {
    String beanName =
        builder.bean instanceof Advised proxy
                && proxy.getTargetSource() instanceof AbstractBeanFactoryBasedTargetSource source
            ? source.getTargetBeanName()
            : builder.beanName;
    return beanName == null ? BeanDefinition.SCOPE_SINGLETON : registry.scope(beanName);
  }
}
