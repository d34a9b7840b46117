package dev.eventweaver.agent.source.spring.guest.adopt;

import org.springframework.context.ApplicationListener;
import org.springframework.context.event.GenericApplicationListenerAdapter;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.annotation.OrderUtils;

/**
 * Stands for an adopted {@link ApplicationListener} in a multicaster, which would otherwise call
 * its {@code equals}, and take two equal listeners for one.
 */
class AdoptedListener extends GenericApplicationListenerAdapter {
  private final ApplicationListener<?> listener;

  private AdoptedListener(ApplicationListener<?> listener) {
    super(listener);
    this.listener = listener;
  }

  static AdoptedListener of(ApplicationListener<?> listener) {
    return listener instanceof PriorityOrdered
        ? new Prior(listener)
        : new AdoptedListener(listener);
  }

  @Override
  public int getOrder() {
    return listener instanceof Ordered ordered
        ? ordered.getOrder()
        : OrderUtils.getOrder(listener.getClass(), Ordered.LOWEST_PRECEDENCE);
  }

  private static final class Prior extends AdoptedListener implements PriorityOrdered {
    Prior(ApplicationListener<?> listener) {
      super(listener);
    }
  }
}
