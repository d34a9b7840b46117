package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.context.BeanView;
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
record Restraints(@Nullable String pinned, @Nullable String undeferrable) {
  /** Scopes that are the same on every thread. */
  private static final Set<String> SHARED_SCOPES =
      Set.of("singleton", "prototype", "application", "refresh");

  /** The last argument says why it counts as the framework's, if it does. */
  static Restraints of(Draft draft, Describer.Home home, @Nullable String foreign) {
    if (draft.registered != null
        && Modulith.stores(home.multicaster(), draft.registered, draft.phase, home.context())) {
      return new Restraints(Modulith.STORED, Modulith.STORED);
    }
    String scope = scopeOf(draft, home.registry());
    String tied =
        SHARED_SCOPES.contains(scope)
            ? foreign
            : "it is a " + scope + "-scoped bean, which other threads cannot reach";
    if (draft.phase == null) {
      String any = draft.declinesAsync ? Reasons.DECLINES_ASYNC : tied;
      return new Restraints(any, any);
    }
    // Spring's transactional adapters decline async execution only so that they can enrol.
    boolean usual =
        draft.registered != null
            && Transactions.isAdapter(draft.registered)
            && draft.phase != Phase.UNKNOWN;
    return new Restraints(
        Reasons.TRANSACTIONAL,
        draft.phase == Phase.BEFORE_COMMIT
            ? Reasons.BEFORE_COMMIT
            : usual ? tied : "it joins the transaction in a way of its own");
  }

  private static String scopeOf(Draft draft, BeanView registry) {
    String beanName =
        draft.bean instanceof Advised proxy
                && proxy.getTargetSource() instanceof AbstractBeanFactoryBasedTargetSource source
            ? source.getTargetBeanName()
            : draft.beanName;
    return beanName == null ? BeanDefinition.SCOPE_SINGLETON : registry.scope(beanName);
  }
}
