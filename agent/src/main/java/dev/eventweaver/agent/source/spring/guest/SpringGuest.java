package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.dispatch.Receiver;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.adopt.Adoption;
import dev.eventweaver.agent.source.spring.guest.adopt.Beans;
import dev.eventweaver.agent.source.spring.guest.adopt.Ownership;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.delivery.FrameStack;
import dev.eventweaver.agent.source.spring.guest.delivery.HandOffs;
import dev.eventweaver.agent.source.spring.guest.delivery.Interception;
import dev.eventweaver.agent.source.spring.guest.delivery.ModulithCalls;
import dev.eventweaver.agent.source.spring.guest.delivery.PublishCalls;
import dev.eventweaver.agent.source.spring.guest.delivery.Receivers;
import dev.eventweaver.agent.source.spring.guest.delivery.SpringSurroundings;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.listener.Departures;
import dev.eventweaver.agent.source.spring.guest.listener.Describer;
import dev.eventweaver.agent.source.spring.guest.listener.Description;
import dev.eventweaver.agent.source.spring.guest.listener.Hearing;
import dev.eventweaver.agent.source.spring.guest.listener.Inventory;
import dev.eventweaver.agent.source.spring.guest.listener.Multicasters;
import dev.eventweaver.agent.source.spring.points.Binding;
import dev.eventweaver.agent.source.spring.points.Point;
import dev.eventweaver.agent.source.spring.points.SpringSource;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Verdict;
import dev.eventweaver.agent.support.option.Hiding;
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
  private final SpringSurroundings surroundings;
  private final Receivers receivers;
  private final Inventory inventory;
  private final Adoption adoption;
  private final Ownership ownership;
  private final Beans beans;
  private final Lifetimes lifetimes;
  private final PublishCalls publications;
  private final Interception deliveries;
  private final HandOffs handOffs;
  private final Multicasters multicasters;
  private final Hiding hiding;

  private final Hearing verdicts;

  public SpringGuest(SpringSupport support) {
    Engine engine = support.engine();
    FrameStack frames = new FrameStack();
    Contexts contexts = new Contexts(engine.dispatcher());
    Departures departures = new Departures();
    hiding = new Hiding(engine::options, this::hideMore);
    Describer describer = new Describer(support.joinPoints(), engine, hiding);
    multicasters = new Multicasters(contexts, describer);
    surroundings = new SpringSurroundings(engine.dispatcher(), support.joinPoints());
    adoption = new Adoption(engine, frames, multicasters, this::publishWithoutContext);
    inventory = new Inventory(contexts, describer, multicasters);
    ownership = new Ownership(support, contexts, adoption, inventory, departures);
    beans = new Beans(support, contexts, ownership);
    publications = new PublishCalls(support, frames, contexts, inventory, ownership, hiding);
    deliveries = new Interception(support, frames, contexts, multicasters, surroundings);
    lifetimes = new Lifetimes(support, contexts, inventory, beans, departures, deliveries.carrier);
    handOffs = new HandOffs(frames, engine.tracer());
    receivers = new Receivers(contexts, multicasters, inventory, handOffs);
    verdicts = new Hearing(support, contexts, inventory, departures);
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
        case DELIVER ->
            deliveries.route(
                (SimpleApplicationEventMulticaster) self,
                (ApplicationListener<?>) first,
                (ApplicationEvent) second);
        case FILTER -> deliveries.filter(self, second);
        case ENROL -> deliveries.enrolments.await(first);
        case RUN_IN_PHASE -> deliveries.enrolments.run(self);
        case REFRESH -> lifetimes.refresh((AbstractApplicationContext) self);
        case REGISTER_METHODS -> lifetimes.registerMethods(self);
        case CREATE_BEAN -> beans.create(self, (String) first);
        case INSTANTIATE_BEAN -> beans.instantiate((String) first);
        case FINISH_PRODUCT -> beans.finishProduct(self, first);
        case HANDLE_RESULT -> handOffs.result(self, first);
        case MODULITH_LISTENERS ->
            new ModulithCalls(deliveries, publications)
                .listeners((AbstractApplicationEventMulticaster) self);
        case RESUBMIT ->
            new ModulithCalls(deliveries, publications)
                .resubmit(first, (ApplicationListener<?>) second);
        case NEST -> surroundings.commits.savepoint(self);
        case ROLL_BACK_NESTED -> surroundings.commits.rollBackTo(self);
        case SAVEPOINT -> surroundings.commits.savepoint(null);
        case ROLL_BACK_TO_SAVEPOINT -> surroundings.commits.rollBackTo(first);
        case CLEAN_UP -> surroundings.commits.cleanUp();
        case CHOOSE_ASYNC_EXECUTOR -> handOffs.chooseExecutor((Method) first);
        case SUBMIT_ASYNC -> handOffs.submit((Callable<?>) first);
        default -> before(self, first, second);
      };
    }

    @SuppressWarnings("NullAway") // As above.
    private @Nullable Object before(
        @Nullable Object self, @Nullable Object first, @Nullable Object second) {
      switch (point) {
        case HANDLE_ASYNC_ERROR -> handOffs.failed((Throwable) first, (Method) second);
        case CLOSE -> lifetimes.close((AbstractApplicationContext) self);
        case DESTROY_BEANS -> lifetimes.destroyBeans((AbstractApplicationContext) self);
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
      lifetimes.findRunning();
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
  public List<Receiver> receivers() {
    return receivers.all();
  }

  @Override
  public @Nullable Transaction transaction() {
    return surroundings.transaction();
  }

  @Override
  public boolean holdsResources() {
    return surroundings.holdsResources();
  }

  @Override
  public @Nullable Object request() {
    return surroundings.request();
  }

  @Override
  public void afterRequest(Runnable task) {
    surroundings.afterRequest(task);
  }

  @Override
  public List<Verdict> why(Class<?> event) {
    return verdicts.of(event);
  }

  @Override
  public void relay(Object event, Span publication) {
    publications.relayFromCore(event, publication);
  }

  private void hideMore() {
    multicasters.hide(listener -> !listener.framework() && hiding.covers(listener));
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
