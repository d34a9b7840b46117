package dev.eventweaver.agent.source.spring.guest.delivery;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.CallerState;
import dev.eventweaver.agent.dispatch.DeliveryStore;
import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.inspect.EventKinds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.inspect.Modulith;
import dev.eventweaver.agent.source.spring.guest.listener.EventFilter;
import dev.eventweaver.agent.source.spring.guest.listener.ListenerCache;
import dev.eventweaver.agent.source.spring.guest.listener.Multicasters;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.source.spring.points.SubmittedDeliveries;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Reasons;
import dev.eventweaver.agent.trace.Tracer;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.SimpleApplicationEventMulticaster;

/** The join points at which a multicaster calls a listener, or gives the call to its executor. */
public final class DeliveryCalls {
  final Dispatcher dispatcher;
  final FrameStack frames;
  final Contexts contexts;
  public final TransactionalDeliveries transactionalDeliveries;
  final CallerState callerState;
  public final ContextCarrier carrier;

  final Tracer tracer;
  final SubmittedDeliveries submittedDeliveries;
  private final Multicasters multicasters;

  public DeliveryCalls(
      SpringSupport support,
      FrameStack frames,
      Contexts contexts,
      Multicasters multicasters,
      CallerState callerState) {
    Engine engine = support.engine();
    submittedDeliveries = support.submittedDeliveries();
    this.frames = frames;
    this.contexts = contexts;
    this.multicasters = multicasters;
    this.callerState = callerState;
    dispatcher = engine.dispatcher();
    tracer = engine.tracer();
    transactionalDeliveries = new TransactionalDeliveries(this);
    carrier = new ContextCarrier(engine::options, ApplicationEvent.class.getClassLoader());
  }

  /**
   * At doInvokeListener, inside the error handler. Returns what Spring is to call in the listener's
   * place: a delivery that watches it run, or nothing at all once it is moved.
   */
  public @Nullable ApplicationListener<?> route(
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    Frame frame = frames.current();
    if (frame == null || !frame.carries(event)) {
      return rejoin(multicaster, receiver, event);
    }
    frame.reached = true;
    SpringDelivery delivery = delivery(frame, multicaster, receiver, event);
    if (delivery == null) {
      return null;
    }
    try {
      return delivery.route(multicaster, event, null).moves() ? Taken.INSTANCE : delivery;
    } catch (DeliveryStore.PublisherFailure refused) {
      throw new Advice.ForApplication(refused.forPublisher());
    }
  }

  /** Makes a multicaster's call of a listener. Only Spring's own has a join point in it. */
  @SuppressWarnings("unchecked")
  void call(
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    if (multicaster instanceof SimpleApplicationEventMulticaster usual) {
      Members.invokeListener(usual, receiver, event);
      return;
    }
    ApplicationListener<?> routed = null;
    try {
      routed = route(multicaster, receiver, event);
    } catch (Advice.ForApplication refusal) {
      throw refusal.release();
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("routing a delivery", fault);
    }
    ((ApplicationListener<ApplicationEvent>) (routed != null ? routed : receiver))
        .onApplicationEvent(event);
  }

  private enum Taken implements ApplicationListener<ApplicationEvent> {
    INSTANCE;

    @Override
    public void onApplicationEvent(ApplicationEvent event) {}
  }

  /** Links a delivery that a custom multicaster took to another thread by means of its own. */
  private @Nullable ApplicationListener<ApplicationEvent> rejoin(
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    Object subject = EventKinds.subject(event);
    SpringPublication publication = frames.publicationOf(subject);
    if (publication == null) {
      return null;
    }
    Frame frame = new Frame(publication, subject, null, Route.AS_WRITTEN);
    SpringDelivery delivery = delivery(frame, multicaster, receiver, event);
    return delivery == null
        ? null
        : heard -> frames.runIn(frame, () -> delivery.onApplicationEvent(heard));
  }

  /**
   * Null if Spring merely offers the event to a listener of unrelated ones, which is no delivery.
   */
  @Nullable SpringDelivery delivery(
      Frame frame,
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver,
      ApplicationEvent event) {
    SpringDelivery delivery = delivery(frame, multicaster, receiver);
    EventFilter filter = delivery.listener.filter();
    return filter == null || filter.concerns(receiver, event) ? delivery : null;
  }

  SpringDelivery delivery(
      Frame frame,
      AbstractApplicationEventMulticaster multicaster,
      ApplicationListener<?> receiver) {
    ListenerCache cache = frame.multicaster == multicaster ? frame.cache : null;
    if (cache == null) {
      cache = multicasters.of(multicaster, frame.context);
      frame.cache = frame.multicaster == multicaster ? cache : frame.cache;
    }
    return new SpringDelivery(this, frame, cache.listener(multicaster, receiver), receiver);
  }

  /** A method listener's last check has failed. With no arguments, it was on the event's type. */
  public @Nullable Exit filter(Object adapter, ApplicationEvent event, @Nullable Object arguments) {
    Frame frame = frames.current();
    if (frame == null || !frame.carries(event)) {
      return null;
    }
    SpringDelivery delivery = frame.running;
    if (delivery == null && Modulith.isMulticaster(frame.multicaster)) {
      return ModulithCalls.prefilter(
          this, frame, (ApplicationListener<?>) adapter, event, arguments);
    }
    if (delivery == null || !delivery.isFor(adapter)) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        if (thrown == null) {
          delivery.decline(
              arguments == null ? Reasons.WRONG_TYPE : delivery.listener.conditionReason());
        }
        return result;
      }
    };
  }

  /**
   * At getTaskExecutor: puts the rules between a multicaster and the application's executor. One
   * that wraps each call in code of its own is given an executor too, so that the wrapping moves
   * with the listener.
   */
  public @Nullable Exit executor(SimpleApplicationEventMulticaster multicaster) {
    boolean wraps =
        multicaster.getClass() != SimpleApplicationEventMulticaster.class
            && !dispatcher.rules().isEmpty()
            && overrides(multicaster, "invokeListener");
    Frame frame = wraps || Members.EXECUTOR.of(multicaster) != null ? frames.current() : null;
    if (frame == null || frame.multicaster != multicaster || !frame.beforeExecutor) {
      return null;
    }
    frame.beforeExecutor = false;
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        Executor own = result instanceof Executor executor ? executor : Runnable::run;
        // An override that calls this method may expect its own type of executor.
        return overrides(multicaster, "getTaskExecutor")
            ? result
            : (Executor) task -> execute(frame, multicaster, own, task);
      }
    };
  }

  private static boolean overrides(SimpleApplicationEventMulticaster multicaster, String method) {
    for (Class<?> type = multicaster.getClass();
        type != SimpleApplicationEventMulticaster.class;
        type = type.getSuperclass()) {
      if (Members.method(type, method) != null) {
        return true;
      }
    }
    return false;
  }

  private void execute(
      Frame frame, SimpleApplicationEventMulticaster multicaster, Executor own, Runnable task) {
    SpringDelivery delivery = null;
    Route route = Route.AS_WRITTEN;
    try {
      frame.reached = true;
      ApplicationEvent event = requireNonNull(frame.event);
      delivery =
          delivery(
              frame,
              multicaster,
              requireNonNull(Members.captured(task, ApplicationListener.class)),
              event);
      if (delivery != null) {
        route = delivery.route(multicaster, event, task);
      }
    } catch (DeliveryStore.PublisherFailure refused) {
      throw refused.forPublisher();
    } catch (RuntimeException | LinkageError fault) {
      Log.fault("routing a delivery", fault);
    }
    if (route.moves()) {
      return;
    }
    Frame continuation = frame.continuation(route);
    if (route == Route.SYNC) {
      frames.runIn(continuation, task);
      return;
    }
    if (delivery != null && !delivery.isOnPublisher()) {
      delivery.leavePublisher(Route.AS_WRITTEN);
    }
    AtomicBoolean started = new AtomicBoolean();
    SubmittedDeliveries.Ticket ticket =
        delivery == null
            ? null
            : submittedDeliveries.submitted(delivery.publication(), delivery.listener.info());
    Runnable call =
        () -> {
          started.set(true);
          submittedDeliveries.settled(ticket);
          frames.runIn(continuation, task);
        };
    try {
      own.execute(call);
    } catch (RuntimeException refusal) {
      submittedDeliveries.settled(ticket);
      // An executor that runs tasks inline passes on the listener's own failure.
      if (!started.get()
          && refusal instanceof RejectedExecutionException
          && Rejections.RUN_INLINE) {
        call.run();
        return;
      }
      if (!started.get() && delivery != null) {
        delivery.omit("the multicaster's executor rejected it", null);
      }
      throw refusal;
    }
  }

  /** Loaded at the first rejection. */
  private static final class Rejections {
    /** Whether this Spring calls a listener itself when the executor will not. */
    static final boolean RUN_INLINE =
        Members.mentions(SimpleApplicationEventMulticaster.class, "RejectedExecutionException");
  }
}
