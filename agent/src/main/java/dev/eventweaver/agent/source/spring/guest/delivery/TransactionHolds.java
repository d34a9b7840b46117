package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Hold;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.points.JoinPoints;
import dev.eventweaver.agent.source.spring.points.PointGroup;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.weave.Exit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Tells the dispatcher how Spring's transactions go. Made only if spring-tx is there. */
public final class TransactionHolds implements CallerState.Transaction {
  /**
   * Marks a transaction that has committed. Spring's flags call it active until its callbacks are
   * done.
   */
  private static final TransactionSynchronization COMMITTED = new TransactionSynchronization() {};

  private final Dispatcher dispatcher;
  private final JoinPoints joinPoints;

  /** Spring's own list is copied and sorted for each look. */
  private final PerThread<Hold> current = new PerThread<>();

  private volatile @Nullable Boolean followable;

  TransactionHolds(Dispatcher dispatcher, JoinPoints joinPoints) {
    this.dispatcher = dispatcher;
    this.joinPoints = joinPoints;
  }

  /** Spring keeps the connection bound until after the last callback, and under an inner scope. */
  boolean holdsResources() {
    return TransactionSynchronizationManager.isSynchronizationActive()
        || !TransactionSynchronizationManager.getResourceMap().isEmpty();
  }

  @Override
  public @Nullable Hold hold() {
    return current.get();
  }

  @Override
  public boolean enlist(Hold hold) {
    if (!isFollowable()) {
      return false;
    }
    TransactionSynchronizationManager.registerSynchronization(new Follower(hold));
    current.swap(hold);
    return true;
  }

  private boolean isFollowable() {
    Boolean known = followable;
    if (known == null) {
      known = joinPoints.match(PointGroup.COMMITS, TransactionHolds.class.getClassLoader());
      followable = known;
    }
    return known;
  }

  /** Before the callbacks that follow a commit. */
  public void committed(Object status) {
    if (((DefaultTransactionStatus) status).isNewSynchronization() && Transactions.isActive()) {
      TransactionSynchronizationManager.registerSynchronization(COMMITTED);
    }
  }

  boolean isEnding() {
    return (Transactions.isOver() || Transactions.has(COMMITTED)) && isFollowable();
  }

  /**
   * At the making of a savepoint. Synchronizations hear of those only from 6.2.
   *
   * @param status the nested transaction that keeps the savepoint to itself, if one does
   */
  public @Nullable Exit savepoint(@Nullable Object status) {
    return ifHolding(
        (hold, result) -> hold.savepoint(requireNonNull(status != null ? status : result)));
  }

  public @Nullable Exit rollBackTo(Object savepoint) {
    return ifHolding((hold, result) -> hold.rollBackTo(savepoint));
  }

  private @Nullable Exit ifHolding(BiConsumer<Hold, @Nullable Object> afterwards) {
    Hold hold = current.get();
    return hold == null
        ? null
        : new Exit() {
          @Override
          protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
            if (thrown == null) {
              afterwards.accept(hold, result);
            }
            return result;
          }
        };
  }

  /** At the step after which the transaction's connection is back in its pool. */
  public Exit cleanUp() {
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        dispatcher.afterTransaction();
        return null;
      }
    };
  }

  /** It comes first, so that what other callbacks publish follows what the transaction did. */
  private final class Follower implements TransactionSynchronization {
    private final Hold hold;

    Follower(Hold hold) {
      this.hold = hold;
    }

    @Override
    public int getOrder() {
      return Ordered.HIGHEST_PRECEDENCE;
    }

    @Override
    public void suspend() {
      current.swap(null);
    }

    @Override
    public void resume() {
      current.swap(hold);
    }

    @Override
    public void afterCommit() {
      hold.end(Hold.End.COMMITTED);
    }

    @Override
    public void afterCompletion(int status) {
      current.swap(null);
      hold.end(Transactions.end(status));
    }
  }
}
