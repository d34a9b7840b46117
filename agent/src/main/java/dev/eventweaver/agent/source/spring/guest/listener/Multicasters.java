package dev.eventweaver.agent.source.spring.guest.listener;

import dev.eventweaver.agent.source.spring.guest.context.ContextState;
import dev.eventweaver.agent.source.spring.guest.context.Contexts;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.AbstractApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;

/** Keeps a cache for each multicaster. */
public final class Multicasters {
  /** The owner of the listeners that no context has. */
  public static final String ADOPTED = "adopted";

  private final Contexts contexts;
  private final Describer describer;
  private final WeakIdentityMap<Object, ListenerCache> byMulticaster = new WeakIdentityMap<>();

  private volatile @Nullable AbstractApplicationEventMulticaster adopted;

  public Multicasters(Contexts contexts, Describer describer) {
    this.contexts = contexts;
    this.describer = describer;
  }

  /** A multicaster that is no context's own counts as part of the one that publishes through it. */
  public ListenerCache of(Object multicaster, @Nullable AbstractApplicationContext publishing) {
    ListenerCache known = byMulticaster.get(multicaster);
    if (known != null) {
      return known;
    }
    AbstractApplicationContext own = contexts.using(multicaster);
    AbstractApplicationContext context = own != null ? own : publishing;
    ContextState state = context == null ? null : contexts.of(context);
    return byMulticaster.putIfAbsent(
        multicaster,
        new ListenerCache(state == null ? "multicaster" : state.id, context, state, describer));
  }

  /** A later attach may hide listeners that are known already. */
  public void hide(Predicate<ListenerInfo> named) {
    for (Object multicaster : byMulticaster.keys()) {
      of(multicaster, null).hide(named);
    }
  }

  /** Null until something is adopted. */
  public @Nullable AbstractApplicationEventMulticaster adopted() {
    return adopted;
  }

  public ListenerCache ofAdopted(AbstractApplicationEventMulticaster multicaster) {
    adopted = multicaster;
    return byMulticaster.putIfAbsent(
        multicaster, new ListenerCache(ADOPTED, null, null, describer));
  }
}
