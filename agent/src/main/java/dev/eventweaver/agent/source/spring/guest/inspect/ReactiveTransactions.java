package dev.eventweaver.agent.source.spring.guest.inspect;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Hold;
import java.lang.reflect.InvocationHandler;
import java.util.function.Consumer;
import org.springframework.context.ApplicationEvent;
import org.springframework.transaction.reactive.TransactionContext;
import org.springframework.transaction.reactive.TransactionSynchronization;

/** From 6.1 an event can bring a reactive transaction along, as its source. */
public final class ReactiveTransactions {
  private static final boolean ARE_HEEDED =
      Members.HAS_TRANSACTIONS
          && Members.find("org.springframework.transaction.reactive.TransactionalEventPublisher")
              != null;

  private ReactiveTransactions() {}

  /** Whether the event was published in one, which before 6.1 an application says by hand. */
  public static boolean isActive(ApplicationEvent event) {
    return Members.HAS_TRANSACTIONS
        && event.getSource() instanceof TransactionContext transaction
        && transaction.isActualTransactionActive();
  }

  /** Whether Spring enrols transactional listeners in such a transaction of this event. */
  public static boolean carries(ApplicationEvent event) {
    return ARE_HEEDED
        && isActive(event)
        && ((TransactionContext) event.getSource()).getSynchronizations() != null;
  }

  /**
   * Tells how the event's transaction ended, once the listeners enrolled so far have had their
   * turn.
   */
  public static void afterListeners(ApplicationEvent event, Consumer<Hold.End> outcome) {
    TransactionSynchronization last =
        Proxies.of(
            TransactionSynchronization.class,
            (proxy, method, arguments) -> {
              if (method.getName().equals("afterCompletion")) {
                outcome.accept(Transactions.end((int) arguments[0]));
              }
              return InvocationHandler.invokeDefault(proxy, method, arguments);
            });
    requireNonNull(((TransactionContext) event.getSource()).getSynchronizations()).add(last);
  }
}
