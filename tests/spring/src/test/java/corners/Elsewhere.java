package corners;

import static kit.Journal.note;
import static kit.Journal.step;
import static org.springframework.transaction.support.TransactionSynchronization.STATUS_COMMITTED;
import static org.springframework.transaction.support.TransactionSynchronization.STATUS_ROLLED_BACK;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import kit.Contexts;
import org.springframework.context.ApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.core.annotation.Order;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.event.TransactionalEventListenerFactory;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionSynchronizationUtils;

/** One event object in two transactions, which another thread ends, as a JTA provider's may. */
final class Elsewhere {
  private Elsewhere() {}

  record Signed() {}

  static class Notary {
    @TransactionalEventListener
    @Order(3)
    void file(Signed event) {
      note("filed");
    }

    @TransactionalEventListener
    @Order(1)
    void stamp(Signed event) {
      note("stamped");
    }
  }

  static class Between implements TransactionSynchronization {
    @Override
    public int getOrder() {
      return 2;
    }

    @Override
    public void afterCompletion(int status) {
      note("between");
    }
  }

  static void run() {
    try (var context =
        Contexts.start(
            "elsewhere", it -> {}, TransactionalEventListenerFactory.class, Notary.class)) {
      Object event = new PayloadApplicationEvent<>(context, new Signed());
      var first = publishInTransaction(context, event);
      var second = publishInTransaction(context, event);
      step(
          "elsewhere",
          () -> {
            end(second, STATUS_COMMITTED);
            end(first, STATUS_ROLLED_BACK);
          });
    }
  }

  private static List<TransactionSynchronization> publishInTransaction(
      ApplicationContext context, Object event) {
    TransactionSynchronizationManager.initSynchronization();
    TransactionSynchronizationManager.setActualTransactionActive(true);
    try {
      TransactionSynchronizationManager.registerSynchronization(new Between());
      context.publishEvent(event);
      return TransactionSynchronizationManager.getSynchronizations();
    } finally {
      TransactionSynchronizationManager.clear();
    }
  }

  private static void end(List<TransactionSynchronization> transaction, int status) {
    CompletableFuture.runAsync(
            () -> TransactionSynchronizationUtils.invokeAfterCompletion(transaction, status),
            task -> new Thread(task, "ending").start())
        .join();
  }
}
