package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.support.model.Reasons;
import java.lang.reflect.Method;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.ApplicationListenerMethodAdapter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.transaction.event.TransactionalApplicationListener;
import org.springframework.transaction.event.TransactionalApplicationListenerAdapter;
import org.springframework.transaction.event.TransactionalApplicationListenerMethodAdapter;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** All that needs spring-tx. To be used only if {@link Members#HAS_TRANSACTIONS}. */
final class Transactions {
  private Transactions() {}

  static boolean isActive() {
    return TransactionSynchronizationManager.isSynchronizationActive()
        && TransactionSynchronizationManager.isActualTransactionActive();
  }

  /** From 6.1 an event can bring a reactive transaction along, as its source. */
  static boolean isReactive(ApplicationEvent event) {
    Object source = event.getSource();
    return source != null
        && source
            .getClass()
            .getName()
            .equals("org.springframework.transaction.reactive.TransactionContext");
  }

  /** The phase of a transactional listener; null for any other. */
  static @Nullable String phaseOf(Object listener) {
    return listener instanceof TransactionalApplicationListener<?> transactional
        ? transactional.getTransactionPhase().name()
        : null;
  }

  /** Whether it is one of Spring's two adapters, whose ways are known. */
  static boolean isAdapter(Object listener) {
    return listener instanceof TransactionalApplicationListenerMethodAdapter
        || listener instanceof TransactionalApplicationListenerAdapter;
  }

  /** The adapter that Spring would make for a transactional method; null for any other. */
  static @Nullable ApplicationListenerMethodAdapter adapt(
      String beanName, Class<?> type, Method method) {
    return AnnotatedElementUtils.hasAnnotation(method, TransactionalEventListener.class)
        ? new TransactionalApplicationListenerMethodAdapter(beanName, type, method)
        : null;
  }

  /** Tells how the current transaction ended, once its listeners have had their turn. */
  static void afterListeners(Consumer<String> outcome) {
    TransactionSynchronizationManager.registerSynchronization(new Witness(outcome));
  }

  /** It has the lowest precedence, and so follows every listener that was enrolled before it. */
  private static final class Witness implements TransactionSynchronization {
    private final Consumer<String> outcome;

    Witness(Consumer<String> outcome) {
      this.outcome = outcome;
    }

    @Override
    public void afterCompletion(int status) {
      outcome.accept(
          switch (status) {
            case STATUS_COMMITTED -> Reasons.COMMITTED;
            case STATUS_ROLLED_BACK -> Reasons.ROLLED_BACK;
            default -> "the transaction's outcome is unknown";
          });
    }
  }
}
