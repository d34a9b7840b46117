package dev.eventweaver.agent.source.spring.guest.context;

import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.source.spring.guest.inspect.Members;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.support.AbstractApplicationContext;

/** The contexts that the agent has come across. */
public final class Contexts {
  private final WeakIdentityMap<AbstractApplicationContext, ContextState> states =
      new WeakIdentityMap<>();

  private final Dispatcher dispatcher;

  public Contexts(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  public ContextState of(AbstractApplicationContext context) {
    ContextState known = states.get(context);
    return known != null
        ? known
        : states.putIfAbsent(context, new ContextState(context, dispatcher));
  }

  /** Forgets an earlier life of the context; some can be refreshed again. */
  public ContextState renew(AbstractApplicationContext context) {
    states.remove(context);
    return of(context);
  }

  public List<AbstractApplicationContext> active() {
    List<AbstractApplicationContext> active = new ArrayList<>();
    for (AbstractApplicationContext context : states.keys()) {
      if (context.isActive()) {
        active.add(context);
      }
    }
    return active;
  }

  /** The context whose own multicaster this is. */
  public @Nullable AbstractApplicationContext using(Object multicaster) {
    for (AbstractApplicationContext context : states.keys()) {
      if (Members.MULTICASTER.of(context) == multicaster) {
        return context;
      }
    }
    return null;
  }

  /** The contexts that are being refreshed. */
  public List<AbstractApplicationContext> starting() {
    List<AbstractApplicationContext> starting = states.keys();
    starting.removeIf(context -> !of(context).refreshing);
    return starting;
  }
}
