package corners;

import static kit.Journal.note;
import static kit.Journal.step;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import kit.Contexts;
import org.springframework.context.ApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.EventListener;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.event.TransactionalEventListenerFactory;
import org.springframework.transaction.reactive.AbstractReactiveTransactionManager;
import org.springframework.transaction.reactive.GenericReactiveTransaction;
import org.springframework.transaction.reactive.TransactionContextManager;
import org.springframework.transaction.reactive.TransactionSynchronizationManager;
import org.springframework.transaction.reactive.TransactionalOperator;
import reactor.core.publisher.Mono;

/** Results that come later, and a transaction that is bound to no thread. */
final class Reactive {
  private Reactive() {}

  record Bill(CompletableFuture<String> paid) {}

  record Shipped() {}

  static class Billing {
    final AtomicInteger subscriptions = new AtomicInteger();

    @EventListener
    CompletableFuture<String> byFuture(Bill bill) {
      return bill.paid.thenApply(receipt -> receipt + " by future");
    }

    @EventListener
    Mono<String> byMono(Bill bill) {
      return Mono.fromFuture(bill.paid)
          .map(receipt -> receipt + " by mono")
          .doOnSubscribe(unused -> subscriptions.incrementAndGet());
    }

    @EventListener
    void receipt(String receipt) {
      note(receipt);
    }

    @TransactionalEventListener
    void shipped(Shipped event) {
      note("shipped");
    }
  }

  static class Manager extends AbstractReactiveTransactionManager {
    @Override
    protected Object doGetTransaction(TransactionSynchronizationManager manager) {
      return new Object();
    }

    @Override
    protected Mono<Void> doBegin(
        TransactionSynchronizationManager manager,
        Object transaction,
        TransactionDefinition definition) {
      return Mono.empty();
    }

    @Override
    protected Mono<Void> doCommit(
        TransactionSynchronizationManager manager, GenericReactiveTransaction status) {
      return Mono.empty();
    }

    @Override
    protected Mono<Void> doRollback(
        TransactionSynchronizationManager manager, GenericReactiveTransaction status) {
      return Mono.empty();
    }
  }

  static void run() {
    try (var context =
        Contexts.start(
            "reactive", it -> {}, TransactionalEventListenerFactory.class, Billing.class)) {
      step(
          "results",
          () -> {
            Bill paid = new Bill(new CompletableFuture<>());
            Bill declined = new Bill(new CompletableFuture<>());
            context.publishEvent(paid);
            context.publishEvent(declined);
            paid.paid.complete("paid");
            declined.paid.completeExceptionally(new IllegalStateException("declined"));
            note("subscribed " + context.getBean(Billing.class).subscriptions);
          });
      step(
          "reactive",
          () -> {
            ship(context, false);
            ship(context, true);
          });
    }
  }

  private static void ship(ApplicationContext context, boolean commit) {
    TransactionalOperator.create(new Manager())
        .execute(
            status ->
                TransactionContextManager.currentContext()
                    .doOnNext(
                        transaction -> {
                          context.publishEvent(
                              new PayloadApplicationEvent<>(transaction, new Shipped()));
                          if (!commit) {
                            status.setRollbackOnly();
                          }
                        }))
        .blockLast();
  }
}
