package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.dispatch.carry.ContextCarrier;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.source.spring.guest.adopt.Beans;
import dev.eventweaver.agent.source.spring.guest.context.BeanView;
import dev.eventweaver.agent.source.spring.guest.context.ContextState;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.source.spring.guest.context.RunningContexts;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.source.spring.guest.listener.Description;
import dev.eventweaver.agent.source.spring.guest.listener.Inventory;
import dev.eventweaver.agent.source.spring.guest.listener.RemovedListeners;
import dev.eventweaver.agent.source.spring.points.JoinPoints;
import dev.eventweaver.agent.source.spring.points.PointGroup;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.weave.Exit;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.AnnotationConfigUtils;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/** Follows each context from its refresh to its close. */
final class ContextLifecycle {
  private final Engine engine;
  private final JoinPoints joinPoints;
  private final Contexts contexts;
  private final Inventory inventory;
  private final Beans beans;
  private final RemovedListeners removedListeners;
  private final ContextCarrier carrier;

  ContextLifecycle(
      SpringSupport support,
      Contexts contexts,
      Inventory inventory,
      Beans beans,
      RemovedListeners removedListeners,
      ContextCarrier carrier) {
    this.carrier = carrier;
    engine = support.engine();
    joinPoints = support.joinPoints();
    this.contexts = contexts;
    this.inventory = inventory;
    this.beans = beans;
    this.removedListeners = removedListeners;
  }

  void findRunning() {
    joinPoints.match(PointGroup.DISPATCH, ContextLifecycle.class.getClassLoader());
    RunningContexts.find().forEach(contexts::of);
    for (AbstractApplicationContext context : contexts.active()) {
      beans.enrolExisting(context);
      started(context);
    }
  }

  /** Publications are watched meanwhile, so that {@code why} can tell of those that came early. */
  @Nullable Exit refresh(AbstractApplicationContext context) {
    if (context.isActive() && context instanceof GenericApplicationContext) {
      // Spring is about to refuse.
      return null;
    }
    boolean again =
        !(context instanceof GenericApplicationContext) && BeanView.factoryOf(context) != null;
    if (again) {
      close(context);
      destroyBeans(context);
    }
    ContextState state = contexts.renew(context);
    state.replacing = again;
    state.refreshing = true;
    state.awaitsMethods =
        !(context instanceof GenericApplicationContext generic)
            || generic.containsBeanDefinition(
                AnnotationConfigUtils.EVENT_LISTENER_PROCESSOR_BEAN_NAME);
    joinPoints.watchPublications(true);
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        state.refreshing = false;
        state.awaitsMethods = false;
        joinPoints.watchPublications(false);
        if (thrown == null) {
          started(context);
        }
        return null;
      }
    };
  }

  Exit registerMethods(Object processor) {
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        if (Members.PROCESSOR_CONTEXT.of(processor) instanceof AbstractApplicationContext context) {
          contexts.of(context).awaitsMethods = false;
        }
        return null;
      }
    };
  }

  /** Queued work gets its chance before the close event, on which executors and the like stop. */
  void close(AbstractApplicationContext context) {
    ContextState state = contexts.of(context);
    if (context.isActive() && !state.closed) {
      state.closed = true;
      drain(context, state.closing::begin);
      engine.tellWatchers(watcher -> watcher.closing(context, state.closing.timeLeft()));
      List<Description> listeners = inventory.of(context);
      removedListeners.add(listeners, "its context " + state.id + " was closed");
      if (engine.demand().isOn()) {
        announce(listeners);
      }
    }
  }

  /** Requests that were in flight, and whatever stopped meanwhile, may have queued more. */
  void destroyBeans(AbstractApplicationContext context) {
    ContextState state = contexts.of(context);
    if (state.replacing) {
      state.replacing = false;
      return;
    }
    state.closed = true;
    drain(context, state.closing::end);
    beans.withdrawAll(context);
  }

  /** Beans written against core may feed each other, so all drain before any is unregistered. */
  private void drain(AbstractApplicationContext context, Runnable step) {
    if (engine.demand().isOn()) {
      beans.coreTargets(context).forEach(contexts.of(context).closing::own);
    }
    step.run();
  }

  private void started(AbstractApplicationContext context) {
    carrier.include(context);
    if (engine.demand().isOn()) {
      announce(inventory.of(context));
    }
    engine.tellWatchers(watcher -> watcher.started(context));
  }

  private void announce(List<Description> listeners) {
    engine.dispatcher().announce(listeners.stream().map(Description::info).toList());
  }
}
