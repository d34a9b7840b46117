package dev.eventweaver.agent.source.spring.guest.delivery;

import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.log.BlindSpots;
import dev.eventweaver.agent.weave.Exit;
import java.lang.reflect.Method;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationListener;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.transaction.support.TransactionSynchronization;

/**
 * Takes the place of a listener's synchronization in a transaction, and passes each call on to it.
 * So the transaction itself carries the delivery, to whichever thread ends it, and threads share
 * nothing. Spring still decides whether the listener runs.
 */
final class TracedSynchronization implements TransactionSynchronization {
  private static final Set<String> PASSED_ON =
      Set.of("getOrder", "beforeCommit", "afterCompletion");

  /** The one that is passing a call on. */
  private static final PerThread<TracedSynchronization> CALLING = new PerThread<>();

  private static volatile @Nullable Class<?> suitable;

  private final TransactionSynchronization springs;
  private final TransactionalDelivery transactional;
  private final @Nullable AbstractApplicationContext context;

  private TracedSynchronization(
      TransactionSynchronization springs,
      TransactionalDelivery transactional,
      @Nullable AbstractApplicationContext context) {
    this.springs = springs;
    this.transactional = transactional;
    this.context = context;
  }

  /** Null if a later Spring's synchronization would miss a call that it needs. */
  static @Nullable Object of(
      Object synchronization,
      TransactionalDelivery transactional,
      @Nullable AbstractApplicationContext context) {
    if (synchronization.getClass() != suitable && !suits(synchronization.getClass())) {
      BlindSpots.report(
          "This version of Spring runs transactional listeners in a way that the agent does not know, so they are missing from traces. Spring Framework 5.3 to 7.1 is supported.");
      return null;
    }
    return new TracedSynchronization(
        (TransactionSynchronization) synchronization, transactional, context);
  }

  private static boolean suits(Class<?> type) {
    for (Method method : type.getMethods()) {
      if (!method.getDeclaringClass().isInterface()
          && !PASSED_ON.contains(method.getName())
          && isCallback(method.getName())) {
        return false;
      }
    }
    suitable = type;
    return true;
  }

  private static boolean isCallback(String name) {
    for (Method callback : TransactionSynchronization.class.getMethods()) {
      if (callback.getName().equals(name)) {
        return true;
      }
    }
    return false;
  }

  /** As a synchronization runs its listener. Null unless it has a wrapper. */
  static @Nullable Exit run(Object synchronization, ApplicationListener<?> receiver, Object event) {
    TracedSynchronization traced = CALLING.get();
    return traced != null && traced.springs == synchronization
        ? traced.transactional.run(receiver, event, traced.context)
        : null;
  }

  @Override
  public int getOrder() {
    return springs.getOrder();
  }

  @Override
  public void beforeCommit(boolean readOnly) {
    TracedSynchronization outer = CALLING.swap(this);
    try {
      springs.beforeCommit(readOnly);
    } finally {
      CALLING.swap(outer);
    }
  }

  @Override
  public void afterCompletion(int status) {
    TracedSynchronization outer = CALLING.swap(this);
    try {
      springs.afterCompletion(status);
    } finally {
      CALLING.swap(outer);
      transactional.close(Transactions.end(status));
    }
  }
}
