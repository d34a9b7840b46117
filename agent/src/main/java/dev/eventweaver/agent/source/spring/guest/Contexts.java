package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.support.AbstractApplicationContext;

/** The contexts that the agent has come across. */
final class Contexts {
  private final WeakIdentityMap<AbstractApplicationContext, ContextState> states =
      new WeakIdentityMap<>();

  ContextState of(AbstractApplicationContext context) {
    ContextState known = states.get(context);
    return known != null ? known : states.putIfAbsent(context, new ContextState(context));
  }

  /** Forgets an earlier life of the context; some can be refreshed again. */
  ContextState renew(AbstractApplicationContext context) {
    states.remove(context);
    return of(context);
  }

  List<AbstractApplicationContext> active() {
    List<AbstractApplicationContext> active = new ArrayList<>();
    for (AbstractApplicationContext context : states.keys()) {
      if (context.isActive()) {
        active.add(context);
      }
    }
    return active;
  }

  /** The context whose own multicaster this is. */
  @Nullable AbstractApplicationContext using(Object multicaster) {
    for (AbstractApplicationContext context : states.keys()) {
      if (Members.MULTICASTER.of(context) == multicaster) {
        return context;
      }
    }
    return null;
  }

  /** The contexts that are being refreshed. */
  List<AbstractApplicationContext> starting() {
    List<AbstractApplicationContext> starting = states.keys();
    starting.removeIf(context -> !of(context).refreshing);
    return starting;
  }
}
