package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.support.log.Log;

/**
 * A row that cannot be part of its publisher's transaction, and is written once that has committed.
 * By then it is too late to run the listener as written, or to fail the publisher. So a row that
 * cannot be written is delivered from memory, as under {@code defer=}.
 */
final class StoreAfterCommit implements Hold.Entry {
  private final Dispatcher dispatcher;
  private final Delivery delivery;
  private final DeliveryStore.NewRow row;
  private final MovedDelivery fallback;

  StoreAfterCommit(
      Dispatcher dispatcher, Delivery delivery, DeliveryStore.NewRow row, MovedDelivery fallback) {
    this.dispatcher = dispatcher;
    this.delivery = delivery;
    this.row = row;
    this.fallback = fallback;
  }

  /**
   * Whether the row would need a second connection now, and none once the transaction is cleaned
   * up.
   */
  static boolean mustWait(Dispatcher dispatcher, DeliveryStore.NewRow row) {
    return row.needsPool() && dispatcher.isEndingTransaction();
  }

  @Override
  public void release() {
    if (mustWait(dispatcher, row)) {
      dispatcher.afterCleanUp().add(this);
      return;
    }
    try {
      row.write();
      delivery.stored();
    } catch (Refusal refusal) {
      deliverFromMemory(refusal);
    } catch (DeliveryStore.PublisherFailure failure) {
      deliverFromMemory(
          new Refusal(Refusal.Kind.TABLE, String.valueOf(failure.forPublisher().getMessage())));
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("storing a delivery", fault);
      deliverFromMemory(new Refusal(Refusal.Kind.TABLE, "the agent failed to store it"));
    }
  }

  private void deliverFromMemory(Refusal refusal) {
    if (dispatcher.refusals().add(fallback.target.info(), refusal)) {
      RuleWarnings.notStoredAfterCommit(fallback.target.info(), refusal);
    }
    fallback.release();
  }

  @Override
  public void drop(String reason) {
    fallback.drop(reason);
  }
}
