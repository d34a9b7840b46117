package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.adopt.Adoption;
import dev.eventweaver.agent.source.spring.guest.adopt.Beans;
import dev.eventweaver.agent.source.spring.guest.adopt.Ownership;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.delivery.AsyncCalls;
import dev.eventweaver.agent.source.spring.guest.delivery.CallableListeners;
import dev.eventweaver.agent.source.spring.guest.delivery.DeliveryCalls;
import dev.eventweaver.agent.source.spring.guest.delivery.FrameStack;
import dev.eventweaver.agent.source.spring.guest.delivery.ModulithCalls;
import dev.eventweaver.agent.source.spring.guest.delivery.PublishCalls;
import dev.eventweaver.agent.source.spring.guest.delivery.SpringCallerState;
import dev.eventweaver.agent.source.spring.guest.delivery.TransactionHolds;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.listener.Describer;
import dev.eventweaver.agent.source.spring.guest.listener.Description;
import dev.eventweaver.agent.source.spring.guest.listener.Inventory;
import dev.eventweaver.agent.source.spring.guest.listener.Multicasters;
import dev.eventweaver.agent.source.spring.guest.listener.RemovedListeners;
import dev.eventweaver.agent.source.spring.guest.listener.SpringWhy;
import dev.eventweaver.agent.source.spring.points.Binding;
import dev.eventweaver.agent.source.spring.points.Point;
import dev.eventweaver.agent.source.spring.points.SpringSource;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.WhyAnswer;
import dev.eventweaver.agent.support.option.HiddenNames;
import dev.eventweaver.agent.trace.Span;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.event.SimpleApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.ResolvableType;

/** Connects one copy of Spring to the agent. */
public final class SpringGuest implements SpringSource {
  private final Queue<Object> kept = new ConcurrentLinkedQueue<>();
  private final SpringCallerState callerState;
  private final CallableListeners receivers;
  private final Inventory inventory;
  private final Adoption adoption;
  private final Ownership ownership;
  private final Beans beans;
  private final ContextLifecycle lifecycle;
  private final PublishCalls publications;
  private final DeliveryCalls deliveries;
  private final AsyncCalls asyncCalls;
  private final Multicasters multicasters;
  private final HiddenNames hiddenNames;

  private final SpringWhy answers;

  public SpringGuest(SpringSupport support) {
    Engine engine = support.engine();
    FrameStack frames = new FrameStack();
    Contexts contexts = new Contexts(engine.dispatcher());
    RemovedListeners removedListeners = new RemovedListeners();
    hiddenNames = new HiddenNames(engine::options, this::hideMore);
    Describer describer = new Describer(support.joinPoints(), engine, hiddenNames);
    multicasters = new Multicasters(contexts, describer);
    callerState = new SpringCallerState(engine.dispatcher(), support.joinPoints());
    adoption = new Adoption(engine, frames, multicasters, this::publishWithoutContext);
    inventory = new Inventory(contexts, describer, multicasters);
    ownership = new Ownership(support, contexts, adoption, inventory, removedListeners);
    beans = new Beans(support, contexts, ownership);
    publications = new PublishCalls(support, frames, contexts, inventory, ownership, hiddenNames);
    deliveries = new DeliveryCalls(support, frames, contexts, multicasters, callerState);
    lifecycle =
        new ContextLifecycle(
            support, contexts, inventory, beans, removedListeners, deliveries.carrier);
    asyncCalls = new AsyncCalls(frames, engine.tracer());
    receivers =
        new CallableListeners(contexts, multicasters, inventory, asyncCalls, deliveries.carrier);
    answers = new SpringWhy(support, contexts, inventory, removedListeners);
  }

  @Override
  public Binding bind(Point point, Class<?> woven) {
    return Members.areKnown() ? new Entry(point, woven) : new Binding(woven);
  }

  /** One class for all points: a lambda each would slow the application's start. */
  private final class Entry extends Binding {
    private final Point point;

    Entry(Point point, Class<?> woven) {
      super(woven);
      this.point = point;
    }

    @Override
    @SuppressWarnings("NullAway") // Spring passes null only where a parameter below allows it.
    public @Nullable Object enter(
        @Nullable Object self, @Nullable Object first, @Nullable Object second) {
      return switch (point) {
        case PUBLISH -> publications.publish((AbstractApplicationContext) self, first);
        case MULTICAST, MODULITH_MULTICAST ->
            publications.multicast(
                (AbstractApplicationEventMulticaster) self,
                (ApplicationEvent) first,
                (ResolvableType) second);
        case GET_EXECUTOR -> deliveries.executor((SimpleApplicationEventMulticaster) self);
        case DELIVER, MODULITH_DELIVER ->
            deliveries.route(
                (AbstractApplicationEventMulticaster) self,
                (ApplicationListener<?>) first,
                (ApplicationEvent) second);
        case FILTER -> deliveries.filter(self, (ApplicationEvent) first, second);
        case ENROL -> deliveries.transactionalDeliveries.await(first);
        case RUN_IN_PHASE -> deliveries.transactionalDeliveries.run(self);
        case REFRESH -> lifecycle.refresh((AbstractApplicationContext) self);
        case REGISTER_METHODS -> lifecycle.registerMethods(self);
        case CREATE_BEAN -> beans.create(self, (String) first);
        case INSTANTIATE_BEAN -> beans.instantiate((String) first);
        case FINISH_PRODUCT -> beans.finishProduct(self, first);
        case HANDLE_RESULT -> asyncCalls.result(self, first);
        case RESUBMIT ->
            new ModulithCalls(deliveries, publications)
                .resubmit(first, (ApplicationListener<?>) second);
        case NEST -> callerState.commits.savepoint(self);
        case ROLL_BACK_NESTED -> callerState.commits.rollBackTo(self);
        case SAVEPOINT -> callerState.commits.savepoint(null);
        case ROLL_BACK_TO_SAVEPOINT -> callerState.commits.rollBackTo(first);
        case CLEAN_UP -> callerState.commits.cleanUp();
        case CHOOSE_ASYNC_EXECUTOR -> asyncCalls.chooseExecutor((Method) first);
        case SUBMIT_ASYNC -> asyncCalls.submit((Callable<?>) first);
        default -> before(self, first, second);
      };
    }

    @SuppressWarnings("NullAway") // As above.
    private @Nullable Object before(
        @Nullable Object self, @Nullable Object first, @Nullable Object second) {
      switch (point) {
        case HANDLE_ASYNC_ERROR -> asyncCalls.failed((Throwable) first, (Method) second);
        case BEFORE_COMPLETION -> callerState.commits.completing(first);
        case FLUSHED -> {
          if (callerState.commits != null) {
            callerState.commits.flushed();
          }
        }
        case BEFORE_JTA_COMMIT -> TransactionHolds.committingJta(self);
        case AFTER_COMMIT -> callerState.commits.committed(first);
        case CLOSE -> lifecycle.close((AbstractApplicationContext) self);
        case DESTROY_BEANS -> lifecycle.destroyBeans((AbstractApplicationContext) self);
        case REGISTER_SINGLETON -> beans.register((DefaultListableBeanFactory) self, second);
        case ADD_TO_CONTEXT, ADD_TO_MULTICASTER -> ownership.added(first);
        default -> throw new IllegalArgumentException(point.name());
      }
      return null;
    }
  }

  @Override
  public void keep(Object object) {
    kept.add(object);
  }

  @Override
  public void catchUp() {
    if (Members.areKnown()) {
      lifecycle.findRunning();
      ownership.claimExisting();
    }
  }

  @Override
  public void constructed(Object listener) {
    if (!beans.holdsBack(listener)) {
      ownership.offer(listener);
    }
  }

  @Override
  public void adopt(Object listener) {
    ownership.adopt(listener);
  }

  @Override
  public void hint() {
    ownership.hintAtExit();
  }

  @Override
  public List<ListenerInfo> listeners() {
    return inventory.all().stream().map(Description::info).toList();
  }

  @Override
  public List<CallableListener> callables() {
    return receivers.all();
  }

  @Override
  public @Nullable Transaction transaction() {
    return callerState.transaction();
  }

  @Override
  public boolean holdsResources() {
    return callerState.holdsResources();
  }

  @Override
  public boolean isEndingTransaction() {
    return callerState.isEndingTransaction();
  }

  @Override
  public @Nullable Object request() {
    return callerState.request();
  }

  @Override
  public void afterRequest(Runnable task) {
    callerState.afterRequest(task);
  }

  @Override
  public List<WhyAnswer> why(Class<?> event) {
    return answers.of(event);
  }

  @Override
  public void forward(Object event, Span publication) {
    publications.forwardFromCore(event, publication);
  }

  private void hideMore() {
    multicasters.hide(listener -> !listener.framework() && hiddenNames.covers(listener));
  }

  private void publishWithoutContext(Object event) {
    publications.publishWithoutContext(event);
  }

  @Override
  public List<Target> release(Object listener) {
    return ownership.release(listener);
  }

  @Override
  public void close() {
    adoption.close();
  }
}
