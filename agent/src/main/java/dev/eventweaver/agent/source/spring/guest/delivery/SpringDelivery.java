package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.dispatch.ContainerShutdown;
import dev.eventweaver.agent.dispatch.Delivery;
import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.inspect.ReactiveTransactions;
import dev.eventweaver.agent.source.spring.guest.inspect.Transactions;
import dev.eventweaver.agent.source.spring.guest.inspect.Wrappers;
import dev.eventweaver.agent.source.spring.guest.listener.EventFilter;
import dev.eventweaver.agent.source.spring.guest.listener.Multicasters;
import dev.eventweaver.agent.source.spring.guest.listener.SpringListener;
import dev.eventweaver.agent.source.spring.points.SubmittedDeliveries;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.weave.Exit;
import java.lang.reflect.Method;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;

/**
 * One of Spring's deliveries, in the dispatcher's terms. The multicaster calls this in the
 * listener's place, with no guard around it, so each step keeps its own faults in.
 */
final class SpringDelivery extends Delivery implements ApplicationListener<ApplicationEvent> {

  /** Where the call stands towards an {@code @Async} proxy. The listener runs only if DIRECT. */
  private enum Stage {
    /** There is no proxy, or this is its far side. */
    DIRECT,
    BEFORE_PROXY,
    /** The proxy has chosen its executor, and is about to submit the call. */
    SUBMITTING,
    /** The submitted call has taken over the duty to leave a span. */
    HANDED_OFF
  }

  final Frame frame;
  final SpringListener listener;
  final ApplicationListener<?> receiver;
  private final DeliveryCalls calls;
  private Route route;
  private Stage stage;
  private @Nullable Phase phase;
  private @Nullable SpringDelivery enclosing;

  // What Spring finds out, and keeps to itself, before the call returns.
  private @Nullable String declined;
  private @Nullable Throwable handled;
  private @Nullable LateResult result;
  private SubmittedDeliveries.@Nullable Ticket ticket;

  // What it takes to make the multicaster's call elsewhere.
  private @Nullable AbstractApplicationEventMulticaster multicaster;
  private @Nullable ApplicationEvent event;
  private @Nullable Runnable executorsTask;

  SpringDelivery(
      DeliveryCalls calls, Frame frame, SpringListener listener, ApplicationListener<?> receiver) {
    super(calls.dispatcher, listener.target(), frame.publication.span);
    this.calls = calls;
    this.frame = frame;
    this.listener = listener;
    this.receiver = receiver;
    stage = listener.handsOff() ? Stage.BEFORE_PROXY : Stage.DIRECT;
    route = frame.settled != null ? frame.settled : Route.AS_WRITTEN;
  }

  /**
   * Applies the rules, unless that was done on the thread from which this came.
   *
   * @param task the multicaster's whole call, if it was about to give that to its executor
   */
  Route route(
      AbstractApplicationEventMulticaster caller,
      ApplicationEvent published,
      @Nullable Runnable task) {
    if (frame.settled == null) {
      EventFilter filter = listener.filter();
      if (isSteered() && (filter == null || filter.admits(receiver, published))) {
        multicaster = caller;
        event = published;
        executorsTask = task;
        route = dispatch();
      } else {
        expect();
      }
    }
    return route;
  }

  /** In place of {@link #route}, for a listener that is not going to run: no rule applies. */
  void expect() {
    calls.tracer.expect(frame.publication.span, listener.info());
  }

  @Override
  public Object event() {
    return frame.subject;
  }

  @Override
  public @Nullable ClassLoader loader() {
    return frame.context == null
        ? ApplicationEvent.class.getClassLoader()
        : calls.contexts.of(frame.context).loader.get();
  }

  @Override
  public @Nullable Object context() {
    return frame.context;
  }

  @Override
  protected @Nullable String obstacle(Route wanted) {
    if (listener.mayDecline() && wanted.moves() && Wrappers.declinesAsync(receiver)) {
      return Reasons.DECLINES_ASYNC;
    }
    return wanted.waitsForCommit() && ReactiveTransactions.isActive(requireNonNull(event))
        ? "it is published to in a reactive transaction, for whose commit the agent cannot wait"
        : frame.publication.pinned;
  }

  @Override
  protected CallerState callerState() {
    return calls.callerState;
  }

  @Override
  public boolean isLifecycle() {
    return frame.publication.pinned != null;
  }

  /** A context's own listeners end with it anyway. */
  @Override
  protected @Nullable ContainerShutdown container() {
    return frame.context != null && listener.info().owner().equals(Multicasters.ADOPTED)
        ? calls.contexts.of(frame.context).closing
        : null;
  }

  @Override
  protected boolean fallsBack() {
    return listener.skipReason() == null;
  }

  @Override
  protected boolean isOnPublisher() {
    return route == Route.SYNC || super.isOnPublisher();
  }

  @Override
  public ContextCarrier carrier() {
    return calls.carrier;
  }

  /** Once moved, a listener runs as under a sync rule, so that {@code @Async} cannot reorder it. */
  @Override
  protected void runMoved(@Nullable Phase awaited) {
    Frame later = frame.continuation(Route.SYNC);
    ApplicationEvent published = requireNonNull(event);
    calls.frames.enter(later);
    try {
      if (awaited != null) {
        new SpringDelivery(calls, later, listener, receiver)
            .inPhase()
            .watch(() -> Transactions.process(receiver, published));
      } else if (executorsTask != null) {
        executorsTask.run();
      } else {
        calls.call(requireNonNull(multicaster), receiver, published);
      }
    } finally {
      calls.frames.leave(later);
    }
  }

  /** This is the call that a transaction makes, in the listener's phase. */
  SpringDelivery inPhase() {
    phase = listener.info().phase();
    return this;
  }

  boolean isFor(Object layer) {
    return Wrappers.hasLayer(receiver, layer);
  }

  @Override
  @SuppressWarnings("unchecked")
  public void onApplicationEvent(ApplicationEvent heard) {
    ApplicationListener<ApplicationEvent> real = (ApplicationListener<ApplicationEvent>) receiver;
    if (!listener.plain() && runsLater(heard)) {
      calls.transactionalDeliveries.enrol(this, real, heard);
      return;
    }
    enter();
    try {
      real.onApplicationEvent(heard);
    } catch (Throwable thrown) {
      leave(thrown);
      throw thrown;
    }
    leave(null);
  }

  private void watch(Runnable call) {
    enter();
    try {
      call.run();
    } catch (Throwable thrown) {
      leave(thrown);
      throw thrown;
    }
    leave(null);
  }

  /** Also notes if the listener is not going to run at all. */
  private boolean runsLater(ApplicationEvent heard) {
    try {
      if (Wrappers.wantsAnotherSource(receiver, heard)) {
        decline("it listens for another source");
      } else if (listener.transactional()
          && (Transactions.isActive() || ReactiveTransactions.carries(heard))) {
        return true;
      } else if (listener.skipReason() != null) {
        declined =
            listener.transactional() && Transactions.isOver()
                ? Reasons.TRANSACTION_OVER
                : listener.skipReason();
      }
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("tracing a delivery", fault);
    }
    return false;
  }

  // The transitions, in the order in which they can come.

  void enter() {
    enclosing = frame.running;
    frame.running = this;
    if (stage == Stage.DIRECT) {
      begin(phase);
    }
  }

  /**
   * For a call that is no multicaster's: it is in a frame of its own until the woven method ends.
   */
  Exit enterUntilExit(Consumer<@Nullable Throwable> afterwards) {
    calls.frames.enter(frame);
    enter();
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object returned, @Nullable Throwable thrown) {
        leave(thrown);
        calls.frames.leave(frame);
        afterwards.accept(thrown);
        return returned;
      }
    };
  }

  /** Records a delivery that ends short of its listener: by a failure, or else for the reason. */
  void omit(String reason, @Nullable Throwable failure) {
    begin(listener.info().phase());
    if (failure != null) {
      end(failure);
    } else {
      skip(reason);
    }
  }

  /** Spring has found that the listener is not to run. */
  void decline(String reason) {
    declined = reason;
  }

  /** Whether a proxy that is asked to submit this method is this delivery's own. */
  boolean isAtProxy(Method method) {
    return stage == Stage.BEFORE_PROXY && listener.method().equals(method.getName());
  }

  /**
   * The proxy has an executor. Returns whether a rule keeps the call on this thread all the same.
   */
  boolean submit() {
    stage = Stage.SUBMITTING;
    return route == Route.SYNC;
  }

  /** Returns the part that runs beyond the proxy, or null if what is submitted is another call. */
  @Nullable SpringDelivery handOff() {
    if (stage != Stage.SUBMITTING) {
      return null;
    }
    SpringDelivery rest = new SpringDelivery(calls, frame.continuation(route), listener, receiver);
    rest.stage = Stage.DIRECT;
    rest.phase = phase;
    stage = Stage.HANDED_OFF;
    if (route != Route.SYNC) {
      leavePublisher(Route.AS_WRITTEN);
    }
    ticket = calls.submittedDeliveries.submitted(publication(), listener.info());
    rest.ticket = ticket;
    return rest;
  }

  /** The proxy's executor has begun the submitted call, or refused it. */
  void settle() {
    calls.submittedDeliveries.settled(ticket);
  }

  /** The submitted call gives a failure to the application's handler, and returns normally. */
  void fail(Method method, Throwable failure) {
    if (listener.handsOff() && listener.method().equals(method.getName())) {
      handled = failure;
    }
  }

  /** Whether what this adapter's method has returned is this delivery's own result. */
  boolean awaitsResultOf(Object adapter) {
    return stage == Stage.DIRECT && isFor(adapter);
  }

  void returned(LateResult late) {
    result = late;
  }

  void leave(@Nullable Throwable thrown) {
    frame.running = enclosing;
    if (stage == Stage.HANDED_OFF && thrown == null) {
      return;
    }
    // A condition, or an executor's refusal, may end a delivery short of the proxy's other side.
    if (stage != Stage.DIRECT) {
      settle();
      begin(phase);
    }
    if (thrown != null && listener.untyped() && EventKinds.isWrongType(thrown, frame.subject)) {
      skip(Reasons.WRONG_TYPE);
    } else if (declined != null) {
      skip(declined);
    } else if (result != null && thrown == null && !result.hasSucceeded()) {
      try {
        result.then(endLater());
      } catch (RuntimeException | LinkageError fault) {
        Log.fault("ending a span", fault);
      }
    } else {
      end(handled != null ? handled : thrown);
    }
  }
}
