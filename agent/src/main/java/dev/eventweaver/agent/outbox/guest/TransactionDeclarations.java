package dev.eventweaver.agent.outbox.guest;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.support.jvm.Classes;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.context.ApplicationContext;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAttributeSource;

/**
 * What {@code @Transactional}, or its like, says of a listener's method. Loaded only where there is
 * spring-tx.
 */
final class TransactionDeclarations {
  private final List<TransactionAttributeSource> sources;

  TransactionDeclarations(ApplicationContext context) {
    sources =
        List.copyOf(
            BeanFactoryUtils.beansOfTypeIncludingAncestors(
                    context, TransactionAttributeSource.class)
                .values());
  }

  @Nullable TransactionAttribute of(CallableListener listener) {
    Method method = listener.method();
    Class<?> type = Classes.find(listener.info().className(), listener.loader());
    for (TransactionAttributeSource each : sources) {
      TransactionAttribute declared =
          method == null ? null : each.getTransactionAttribute(method, type);
      if (declared != null) {
        return declared;
      }
    }
    return null;
  }

  /** Whether it runs in a transaction even if its caller has none. */
  boolean hasTransaction(CallableListener listener) {
    return propagates(listener, TransactionDefinition.PROPAGATION_REQUIRES_NEW) || joins(listener);
  }

  /** The same, and as written that is its publisher's if there is one. */
  boolean joins(CallableListener listener) {
    return propagates(listener, TransactionDefinition.PROPAGATION_REQUIRED)
        || propagates(listener, TransactionDefinition.PROPAGATION_NESTED);
  }

  private boolean propagates(CallableListener listener, int propagation) {
    TransactionAttribute declared = of(listener);
    return declared != null && declared.getPropagationBehavior() == propagation;
  }
}
