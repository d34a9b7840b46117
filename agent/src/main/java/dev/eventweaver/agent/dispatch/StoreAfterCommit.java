package dev.eventweaver.agent.dispatch;

import dev.eventweaver.agent.dispatch.queue.Reservation;
import dev.eventweaver.agent.dispatch.rule.Keys;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Phase;
import java.util.List;
import org.jspecify.annotations.Nullable;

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

  /** Its turn to write, since rows are delivered in the order in which they are written. */
  private @Nullable Reservation turn;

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
  public void reserve(boolean anyStrand) {
    if (anyStrand || fallback.strand instanceof Keys.Value) {
      // A strand apart from the one in memory, or the publisher would wait for listeners.
      turn = fallback.target.strands.reserve(List.of(fallback.strand), turn, null);
    }
  }

  @Override
  public void unreserve() {
    if (turn != null) {
      turn.cancel();
      turn = null;
    }
  }

  @Override
  public @Nullable Phase phase() {
    return fallback.phase;
  }

  @Override
  public void throttle() {
    fallback.throttle();
  }

  @Override
  public void release() {
    if (mustWait(dispatcher, row)) {
      dispatcher.afterCleanUp().add(this);
      return;
    }
    if (turn != null && !turn.awaitTurn(this::release)) {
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
    } finally {
      unreserve();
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
    unreserve();
    fallback.drop(reason);
  }
}
