package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.Hold;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.points.JoinPoints;
import dev.eventweaver.agent.source.spring.points.PointGroup;
import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.weave.Exit;
import java.util.List;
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

  /** Marks one whose commit or rollback has begun. */
  private static final TransactionSynchronization COMPLETING = new TransactionSynchronization() {};

  private final Dispatcher dispatcher;
  private final JoinPoints joinPoints;

  /**
   * Saves a search of Spring's list. It counts only while it is in that list: Spring does not
   * suspend the callbacks of a transaction that is ending, nor end those of an outer JTA one here.
   */
  private final PerThread<Follower> latest = new PerThread<>();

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
    Follower follower = follower();
    return follower == null ? null : follower.hold;
  }

  private @Nullable Follower follower() {
    Follower follower = latest.get();
    return follower != null && Transactions.has(follower) ? follower : null;
  }

  @Override
  public boolean enlist(Hold hold) {
    if (!isFollowable()) {
      return false;
    }
    Follower follower = new Follower(hold);
    TransactionSynchronizationManager.registerSynchronization(follower);
    latest.swap(follower);
    reserveIfCompleting();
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

  /** Before the last callbacks that precede a commit or a rollback. */
  public void completing(Object status) {
    if (ownsCallbacks(status) && ((DefaultTransactionStatus) status).isNewTransaction()) {
      TransactionSynchronizationManager.registerSynchronization(COMPLETING);
      reserveIfCompleting();
    }
  }

  /** Before Hibernate commits a connection, which need not be that of Spring's transaction. */
  public void flushed() {
    reserveIfCompleting();
  }

  private void reserveIfCompleting() {
    Hold hold = hold();
    if (hold != null && Transactions.has(COMPLETING) && !Transactions.has(COMMITTED)) {
      hold.beginCommit(false);
    }
  }

  /**
   * Before the commit of a JTA transaction in which Spring took part. Each time that it did has a
   * hold of its own, and a transaction manager may end those last to first.
   */
  public static void committingJta(Object callbacks) {
    for (Object callback : (List<?>) requireNonNull(Members.read(callbacks, "synchronizations"))) {
      if (callback instanceof Follower follower) {
        follower.awaitsReport = false;
        follower.hold.beginCommit(true);
      }
    }
  }

  /**
   * Before the callbacks that follow a commit. Spring also calls those as it leaves an outer
   * transaction.
   */
  public void committed(Object status) {
    if (!ownsCallbacks(status)) {
      return;
    }
    Follower follower = follower();
    if (((DefaultTransactionStatus) status).isNewTransaction()) {
      TransactionSynchronizationManager.registerSynchronization(COMMITTED);
      if (follower != null) {
        follower.hold.end(Hold.End.COMMITTED);
      }
    } else if (follower != null) {
      follower.awaitsReport = true;
    }
  }

  private static boolean ownsCallbacks(Object status) {
    return ((DefaultTransactionStatus) status).isNewSynchronization() && Transactions.isActive();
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
    Hold hold = hold();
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
        latest.swap(follower());
        dispatcher.afterTransaction();
        return null;
      }
    };
  }

  /** It comes first, so that what other callbacks publish follows what the transaction did. */
  private final class Follower implements TransactionSynchronization {
    private final Hold hold;

    /**
     * Spring has left an outer transaction without a failure, and has heard nothing of it since.
     */
    private volatile boolean awaitsReport;

    Follower(Hold hold) {
      this.hold = hold;
    }

    @Override
    public int getOrder() {
      return Ordered.HIGHEST_PRECEDENCE;
    }

    @Override
    public void resume() {
      latest.swap(this);
    }

    @Override
    public void afterCompletion(int status) {
      if (latest.get() == this) {
        latest.swap(null);
      }
      hold.end(
          status == STATUS_UNKNOWN && awaitsReport
              ? Hold.End.UNREPORTED
              : Transactions.end(status));
    }
  }
}
