package dev.eventweaver.agent.dispatch;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.DeliveryHook.Where;
import dev.eventweaver.agent.dispatch.queue.SerialQueue;
import dev.eventweaver.agent.dispatch.rule.Keys;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.RuleHistory;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.trace.Span;
import dev.eventweaver.agent.trace.Tracer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One event on its way to one listener, from top to bottom: decide, hand over or leave to the
 * source, record the outcome. A source extends it, and only translates.
 *
 * <p>Sources call this on the application's threads, so each step keeps the agent's faults in.
 */
public abstract class Delivery implements Call {
  private final Dispatcher dispatcher;
  private final Span publication;

  private final Target target;
  private @Nullable MovedDelivery moved;
  private @Nullable Span span;
  private DeliveryHook.@Nullable Watch watch;

  protected Delivery(Dispatcher dispatcher, Target target, Span publication) {
    this.dispatcher = dispatcher;
    this.target = target;
    this.publication = publication;
  }

  /** Why this event, here and now, cannot take a route, as a clause; null if it can. */
  protected abstract @Nullable String obstacle(Route route);

  /** The source's own view of the thread. */
  protected abstract CallerState callerState();

  /** The container through which the event came, if any. */
  protected abstract @Nullable ContainerShutdown container();

  /** Whether a transactional listener also runs where there is no transaction. */
  protected abstract boolean fallsBack();

  /** What takes the context of the source's application to another thread. */

  /**
   * Runs the listener of a delivery that was moved, on the calling thread and on no other.
   *
   * @param phase of a transactional listener whose transaction has ended
   */
  protected abstract void runMoved(@Nullable Phase phase);

  /** It waits for a transaction or was stored, so its publisher must not wait for it. */
  protected void detached() {}

  /** It will never run. */
  protected void abandoned() {}

  // Decide.

  /** Whether there was ever a rule. Until then a source need not prepare for {@link #dispatch}. */
  protected final boolean isSteered() {
    return dispatcher.isSteering();
  }

  /**
   * On the publishing thread. If the route {@link Route#moves}, the agent has taken the delivery;
   * otherwise the source runs it, and it overtakes nothing.
   *
   * @throws DeliveryStore.PublisherFailure if the publisher has to fail
   */
  public final Route dispatch() {
    try {
      dispatcher.tracer.expect(publication, target.info());
      return isSteered() ? steer() : Route.AS_WRITTEN;
    } catch (DeliveryStore.PublisherFailure refused) {
      throw refused;
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("routing a delivery", fault);
      return moved != null && moved.isOffered() ? Route.ASYNC : Route.AS_WRITTEN;
    }
  }

  private Route steer() {
    RuleHistory.Decision decision = target.decision(dispatcher.ruleHistory, publication.event());
    Route route = choose(decision.rule());
    if (stage() != ContainerShutdown.Stage.GIVEN_UP) {
      route = keepOrder(route, decision);
    }
    return switch (route) {
      case AS_WRITTEN, SYNC -> route;
      case ASYNC -> enqueue(decision);
      case DEFER -> defer();
      case OUTBOX, DURABLE -> store(route, decision.rule());
    };
  }

  private Route choose(@Nullable Rule rule) {
    if (rule == null) {
      return Route.AS_WRITTEN;
    }
    String obstacle = obstacleTo(rule.route(), target.info());
    if (obstacle != null) {
      refuse(rule, obstacle);
      return Route.AS_WRITTEN;
    }
    // What a worker publishes is part of the backlog that the last drain is waiting for.
    boolean tooLate =
        (rule.route() == Route.ASYNC || rule.route() == Route.DEFER)
            && dispatcher.pendingDeliveries.isOver(stage());
    return tooLate ? Route.AS_WRITTEN : rule.route();
  }

  private @Nullable String obstacleTo(Route route, ListenerInfo listener) {
    String ofListener = route.obstacle(listener);
    return ofListener != null ? ofListener : obstacle(route);
  }

  private boolean mayFollowBacklog(Route route) {
    return obstacleTo(route, target.described) == null;
  }

  /**
   * After a switch, waits for what the old mode still has. Where that wait is refused, or the
   * earlier delivery still waits for this thread's commit, this one takes the old route too.
   */
  private Route keepOrder(Route route, RuleHistory.Decision decision) {
    if (route != Route.DEFER && decision.everDeferred() && mayFollowBacklog(Route.DEFER)) {
      CallerState.Transaction transaction = transaction();
      Hold hold = transaction == null ? null : transaction.hold();
      if (hold != null && hold.concerns(target.strands)) {
        return Route.DEFER;
      }
      SerialQueue own =
          route == Route.ASYNC || target.strands.isIdle()
              ? null
              : target.strands.queueOf(strand(key()));
      if (own != null && !own.awaitFewerThan(1) && !route.stores()) {
        return Route.DEFER;
      }
    }
    SerialQueue queue = route == Route.ASYNC || route == Route.DEFER ? null : target.queue();
    if (queue != null
        && !queue.awaitFewerThan(1)
        && !route.stores()
        && mayFollowBacklog(Route.ASYNC)) {
      return Route.ASYNC;
    }
    Route stored = decision.lastStored();
    if (stored != null && !route.stores() && !awaitRows() && mayFollowBacklog(stored)) {
      return stored;
    }
    return route;
  }

  private boolean awaitRows() {
    Keys.Value key = key();
    return requireNonNull(dispatcher.store)
        .awaitStrand(this, key == null ? null : key.value(), strand(key));
  }

  // Hand over.

  private Route enqueue(RuleHistory.Decision decision) {
    SerialQueue queue = target.openQueue();
    if (!target.leftTransaction && !target.info().async() && transaction() != null) {
      target.leftTransaction = true;
      RuleWarnings.leftTransaction(target.info());
    }
    MovedDelivery job = move(false, null);
    SerialQueue deferred = decision.everDeferred() ? target.strands.queueOf(job.strand) : null;
    job.follow(deferred == null ? null : deferred.lastOf(job.strand));
    if (!continuesCycle(job, target)) {
      dispatcher.backpressure.offer(job, queue);
      handedOver(job);
    }
    return Route.ASYNC;
  }

  private Route defer() {
    boolean transactional = target.info().phase() != null;
    CallerState.Transaction transaction = transaction();
    Hold hold = transaction == null ? null : dispatcher.pendingDeliveries.holdFor(transaction);
    if (hold == null && (transaction != null || (transactional && !fallsBack()))) {
      if (transaction != null) {
        RuleWarnings.cannotWait(target.info());
      }
      return Route.AS_WRITTEN;
    }
    target.openStrands();
    MovedDelivery job = move(true, hold != null ? target.info().phase() : null);
    if (hold != null) {
      detached();
      hold.add(job);
    } else if (enterStrand(job)) {
      handedOver(job);
    }
    return Route.DEFER;
  }

  /** The transaction for which it waited has ended as it should. */
  final void releasedBy(MovedDelivery job) {
    try {
      enterStrand(job);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("handing over a deferred delivery", fault);
      if (!job.isOffered()) {
        job.runOutOfTurn();
      }
    }
  }

  final void throttleReleased(MovedDelivery job) {
    try {
      handedOver(job);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("handing over a deferred delivery", fault);
    }
  }

  private boolean enterStrand(MovedDelivery job) {
    if (continuesCycle(job, target.strands)) {
      return false;
    }
    job.enterStrand();
    return true;
  }

  private Route store(Route route, @Nullable Rule rule) {
    if (target.info().phase() != null && transaction() == null && !fallsBack()) {
      return Route.AS_WRITTEN;
    }
    try {
      Keys.Value key = key();
      DeliveryStore.NewRow row =
          requireNonNull(dispatcher.store)
              .prepare(this, route, key == null ? null : key.value(), strand(key));
      leavePublisher(route);
      if (row.join()) {
        stored();
      } else {
        storeApart(row);
      }
      return route;
    } catch (Refusal refusal) {
      if (rule != null && rule.route().stores()) {
        refuse(rule, refusal);
      }
      awaitRows();
      return Route.AS_WRITTEN;
    }
  }

  private void storeApart(DeliveryStore.NewRow row) throws Refusal {
    CallerState.Transaction transaction = isAfterTransaction() ? null : transaction();
    if (transaction == null && !StoreAfterCommit.mustWait(dispatcher, row)) {
      row.write();
      stored();
      return;
    }
    Hold hold =
        transaction == null
            ? dispatcher.afterCleanUp()
            : dispatcher.pendingDeliveries.holdFor(transaction);
    if (hold == null) {
      throw new Refusal(
          Refusal.Kind.TRANSACTION,
          "the agent cannot see the end of its publisher's transaction; upgrade eventweaver-core, and use Spring 5.3 to 7.1");
    }
    target.openStrands();
    MovedDelivery fallback = move(true, target.info().phase());
    detached();
    row.postponed();
    hold.add(new StoreAfterCommit(dispatcher, this, row, fallback));
  }

  /** The outbox has it, so its source will not run it. */
  final void stored() {
    abandoned();
    dispatcher.refusals().clearLatest(target.info());
  }

  private MovedDelivery move(boolean deferred, @Nullable Phase phase) {
    ContainerShutdown container = container();
    if (container != null) {
      container.reaches(target);
    }
    moved = new MovedDelivery(this, strand(key()), deferred, phase, carrier().carry());
    leavePublisher(deferred ? Route.DEFER : Route.ASYNC);
    return moved;
  }

  /** A source calls this just before it gives the delivery to an executor of the application's. */
  public final void leavePublisher(Route route) {
    try {
      DeliveryHook hook = dispatcher.hook;
      if (hook != null) {
        hook.handingOver(this, route);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("checking a listener", fault);
    }
  }

  @Override
  public final boolean isInTransaction() {
    return transaction() != null && !isAfterTransaction();
  }

  @Override
  public final void afterTransaction(Consumer<Boolean> observer) {
    dispatcher.pendingDeliveries.observe(transaction(), observer);
  }

  /** With the rules gone, this thread's next publication may not come past here at all. */
  private void handedOver(MovedDelivery job) {
    boolean last = dispatcher.lostItsRules() || dispatcher.pendingDeliveries.isDraining(stage());
    dispatcher.backpressure.throttle(job, last);
  }

  private boolean continuesCycle(MovedDelivery job, SerialQueue.Owner owner) {
    String cycle =
        publication.depth() == 0
            ? null
            : dispatcher.cycles.stop(publication, target.info(), owner.excess());
    if (cycle != null) {
      dropped(job, cycle);
    }
    return cycle != null;
  }

  private ContainerShutdown.Stage stage() {
    return ContainerShutdown.stage(target.owner, container());
  }

  private Keys.@Nullable Value key() {
    return dispatcher.keys.of(event());
  }

  private Object strand(Keys.@Nullable Value key) {
    if (key != null) {
      return key;
    }
    MovedDelivery cause = MovedDelivery.running();
    if (cause != null) {
      // Its thread is any worker, which says nothing about order.
      return cause.deferred ? cause.strand : cause.target;
    }
    DeliveryStore store = dispatcher.store;
    Object stored = store == null ? null : store.strandOfThread();
    if (stored != null) {
      return stored;
    }
    Object request = dispatcher.sources.first(CallerState::request);
    return request != null ? request : Thread.currentThread();
  }

  /** A transactional listener knows its own source's alone; any other delivery, anybody's. */
  private CallerState.@Nullable Transaction transaction() {
    CallerState.Transaction own = callerState().transaction();
    return own != null || target.info().phase() != null
        ? own
        : dispatcher.sources.first(CallerState::transaction);
  }

  private void refuse(Rule rule, Refusal refusal) {
    if (dispatcher.refusals().add(target.info(), refusal)) {
      RuleWarnings.refused(rule, target.info(), refusal.getMessage());
    }
  }

  private void refuse(Rule rule, String obstacle) {
    // What holds for the listener, or for a lifecycle event, is shown without a count.
    if (rule.route().stores()
        && rule.route().obstacle(target.info()) == null
        && !obstacle.equals(Reasons.LIFECYCLE)) {
      refuse(rule, new Refusal(Refusal.Kind.TRANSACTION, obstacle));
    } else if (target.refused != rule) {
      target.refused = rule;
      RuleWarnings.refused(rule, target.info(), obstacle);
    }
  }

  /**
   * A listener is about to wait for this delivery. If that is behind its own, it runs it itself.
   */
  public final void join(boolean timed) {
    MovedDelivery job = moved;
    if (job != null
        && job.isOffered()
        && (timed || !job.await())
        && dispatcher.workers.isWaitingForCaller(job.queue())) {
      job.runOutOfTurn();
    }
  }

  @Override
  public final boolean isAfterTransaction() {
    return dispatcher.isEndingTransaction();
  }

  // Record the outcome.

  /**
   * On the thread where the listener is about to run. {@link #end} or {@link #skip} follows there.
   */
  public final void begin(@Nullable Phase phase) {
    try {
      MovedDelivery job = target.wasMoved() ? MovedDelivery.running() : null;
      moved = job != null && job.target == target && job.publication == publication ? job : null;
      Span started =
          moved != null
              ? dispatcher.tracer.deliverMoved(publication, target.info(), phase, moved)
              : dispatcher.tracer.deliver(publication, target.info(), phase);
      span = started;
      DeliveryHook hook = dispatcher.hook;
      watch =
          hook == null
              ? null
              : hook.entering(
                  this,
                  moved != null
                      ? Where.WORKER
                      : isOnPublisher() && started.mode() != Span.Mode.ASYNC
                          ? Where.PUBLISHER
                          : Where.EXECUTOR);
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a delivery", fault);
    }
  }

  /** Whether the application, left to itself, runs this listener on the publishing thread. */
  protected boolean isOnPublisher() {
    return !target.info().async();
  }

  /** A moved listener's failure is logged, whatever handles it next. */
  public final void end(@Nullable Throwable failure) {
    leave(null, failure);
    try {
      if (span != null) {
        dispatcher.tracer.end(span, failure);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("ending a span", fault);
    }
    if (failure != null && moved != null) {
      moved.report(failure);
    }
  }

  /** It has returned a result that is yet to come. Any thread gives this the failure, or null. */
  public final Consumer<@Nullable Throwable> endLater() {
    leave(null, null);
    Span open = span;
    if (open == null) {
      return failure -> {};
    }
    Tracer tracer = dispatcher.tracer;
    tracer.leave(open);
    return failure -> {
      try {
        tracer.end(open, failure);
      } catch (RuntimeException | LinkageError fault) {
        Log.fault("ending a span", fault);
      }
    };
  }

  /** The listener turned out not to run. */
  public final void skip(String reason) {
    leave(reason, null);
    try {
      if (span != null) {
        dispatcher.tracer.skip(span, reason);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("ending a span", fault);
    }
  }

  /** It will not run, and never began. */
  final void dropped(MovedDelivery job, String reason) {
    try {
      abandoned();
      RuleWarnings.dropped(target.info(), reason);
      if (publication.isRecorded()) {
        dispatcher.tracer.skip(
            dispatcher.tracer.deliverMoved(publication, target.info(), job.phase, job), reason);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("ending a span", fault);
    }
  }

  private void leave(@Nullable String skipped, @Nullable Throwable failure) {
    try {
      if (watch != null) {
        watch.left(skipped, failure);
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("checking a listener", fault);
    }
  }

  @Override
  public final Target target() {
    return target;
  }

  @Override
  public final Span publication() {
    return publication;
  }
}
