package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.DeliveryStore;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.ContextWatcher;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.outbox.relay.Station;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.outbox.table.Unusable;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.option.Options;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The option {@code durable=}. Nothing else of the outbox is loaded before the first such rule. */
public final class Outbox implements Feature, DeliveryStore, ContextWatcher {
  private final Engine engine;

  /** The contexts that are running, for a rule that comes later. */
  private final WeakIdentityMap<Object, Boolean> contexts = new WeakIdentityMap<>();

  private volatile @Nullable Depot depot;
  private boolean stopped;

  public Outbox(Engine engine) {
    this.engine = engine;
    engine.watchContexts(this);
  }

  @Override
  public void configure(Options added) {
    engine.dispatcher().storeIn(this);
  }

  @Override
  public void start() {
    rulesChanged();
  }

  @Override
  public void rulesChanged() {
    Depot open = hasRule() ? open() : depot;
    if (open != null) {
      open.rulesChanged();
    }
  }

  private boolean hasRule() {
    for (Rule rule : engine.dispatcher().rules().list()) {
      if (rule.route() == Route.DURABLE) {
        return true;
      }
    }
    return false;
  }

  private @Nullable Depot open() {
    Depot made;
    synchronized (this) {
      if (depot != null || stopped) {
        return depot;
      }
      made = new Depot(engine);
      depot = made;
    }
    made.start();
    contexts.keys().forEach(made::started);
    return made;
  }

  @Override
  public void started(Object context) {
    contexts.putIfAbsent(context, true);
    Depot open = depot;
    if (open != null) {
      open.started(context);
    }
  }

  @Override
  public void closing(Object context) {
    contexts.remove(context);
    Depot open = depot;
    if (open != null) {
      open.closing(context);
    }
  }

  @Override
  public void beforeClose(List<Target> targets, Object listener) {
    Depot open = depot;
    if (open != null) {
      open.closing(targets, listener);
    }
  }

  @Override
  public @Nullable Object strandOfThread() {
    Depot open = depot;
    return open == null ? null : open.strandOfThread();
  }

  @Override
  public @Nullable String store(Call call, @Nullable Object key, Object strand) {
    Depot open = depot != null ? depot : open();
    return open == null ? "the agent is leaving" : open.posting.store(call, key, strand);
  }

  @Override
  public boolean awaitStrand(Call call, @Nullable Object key, Object strand) {
    Depot open = depot;
    return open == null || open.posting.awaitStrand(call, key, strand);
  }

  /** Whether this JVM has a table open. */
  public boolean isOpen() {
    Depot open = depot;
    return open != null && open.isOpen();
  }

  /** Of each listener that has rows. It is cached for a second, and waits at most that long. */
  public List<Backlog> backlog() {
    Depot open = depot;
    return open == null ? List.of() : open.backlog();
  }

  /** For operators: the tables that this JVM delivers from. */
  public List<Station> stations() throws Unusable {
    Depot open = depot;
    if (open == null) {
      throw new Unusable(
          "this JVM has had no durable= rule; add one with mode PID durable PATTERN, which also delivers any old rows");
    }
    return open.stations();
  }

  @Override
  public void stop() throws Exception {
    Depot open;
    synchronized (this) {
      stopped = true;
      open = depot;
    }
    if (open != null) {
      open.stop();
    }
  }
}
