package dev.eventweaver.agent.source.spring.guest;

import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import org.jspecify.annotations.Nullable;
import org.springframework.context.support.AbstractApplicationContext;

/** Keeps a roster for each multicaster. */
final class Multicasters {
  private final Contexts contexts;
  private final Describer describer;
  private final WeakIdentityMap<Object, Roster> byMulticaster = new WeakIdentityMap<>();

  Multicasters(Contexts contexts, Describer describer) {
    this.contexts = contexts;
    this.describer = describer;
  }

  /** A multicaster that is no context's own counts as part of the one that publishes through it. */
  Roster of(Object multicaster, @Nullable AbstractApplicationContext publishing) {
    Roster known = byMulticaster.get(multicaster);
    if (known != null) {
      return known;
    }
    AbstractApplicationContext own = contexts.using(multicaster);
    AbstractApplicationContext context = own != null ? own : publishing;
    ContextState state = context == null ? null : contexts.of(context);
    return byMulticaster.putIfAbsent(
        multicaster,
        new Roster(state == null ? "multicaster" : state.id, context, state, describer));
  }

  Roster ofAdopted(Object multicaster) {
    return byMulticaster.putIfAbsent(
        multicaster, new Roster(Adoption.OWNER, null, null, describer));
  }
}
