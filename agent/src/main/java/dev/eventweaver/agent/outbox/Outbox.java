package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.DeliveryStore;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.ContextWatcher;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.codec.ManagedObjects;
import dev.eventweaver.agent.outbox.database.NestedTransactions;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Options;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The options {@code outbox=} and {@code durable=}. Nothing else of the outbox is loaded before the
 * first such rule.
 */
public final class Outbox implements Feature, DeliveryStore, ContextWatcher {
  private final Engine engine;

  /** The contexts that are running, for a rule that comes later. */
  private final WeakIdentityMap<Object, Boolean> contexts = new WeakIdentityMap<>();

  private volatile @Nullable OutboxRuntime runtime;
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
    OutboxRuntime open = hasRule() ? open() : runtime;
    if (open != null) {
      open.rulesChanged();
    }
  }

  private boolean hasRule() {
    for (Rule rule : engine.dispatcher().rules().list()) {
      if (rule.route().stores()) {
        return true;
      }
    }
    return false;
  }

  private @Nullable OutboxRuntime open() {
    OutboxRuntime made;
    synchronized (this) {
      if (runtime != null || stopped) {
        return runtime;
      }
      made = new OutboxRuntime(engine);
      runtime = made;
    }
    made.start();
    contexts.keys().forEach(made::started);
    return made;
  }

  @Override
  public void started(Object context) {
    contexts.putIfAbsent(context, true);
    OutboxRuntime open = runtime;
    if (open != null) {
      open.started(context);
    }
  }

  @Override
  public void closing(Object context, Duration drainTimeLeft) {
    contexts.remove(context);
    OutboxRuntime open = runtime;
    if (open != null) {
      open.closing(context, drainTimeLeft);
    }
  }

  @Override
  public void beforeClose(List<Target> targets, Object listener) {
    OutboxRuntime open = runtime;
    if (open != null) {
      open.closing(targets, listener);
    }
  }

  @Override
  public @Nullable Object strandOfThread() {
    OutboxRuntime open = runtime;
    return open == null ? null : open.strandOfThread();
  }

  @Override
  public NewRow prepare(Call call, Route route, @Nullable Object key, Object strand)
      throws Refusal {
    OutboxRuntime open = runtime != null ? runtime : open();
    if (open == null) {
      throw new Refusal(Refusal.Kind.TABLE, "the agent is leaving");
    }
    return open.writer.prepare(call, route, key, strand);
  }

  @Override
  public @Nullable String whyUnstorable(Call call) {
    try {
      Codecs.encode(trialCodec(call), call, true);
      return null;
    } catch (Refusal refusal) {
      return refusal.getMessage();
    }
  }

  private EventCodec trialCodec(Call call) {
    Target target = call.target();
    if (target.trialCodec instanceof EventCodec known) {
      return known;
    }
    CallableListener listener =
        engine.sources().all().stream()
            .flatMap(source -> source.callables().stream())
            .filter(each -> each.target() == target)
            .findFirst()
            .orElseGet(
                () ->
                    new CallableListener(
                        target,
                        List.of(Object.class),
                        null,
                        call.loader(),
                        call.context(),
                        call.carrier(),
                        event -> false));
    Object context = listener.context();
    EventCodec made =
        Codecs.of(
            listener,
            context == null
                ? ManagedObjects.NONE
                : new ContextOutbox(context, new NestedTransactions(engine)).container,
            engine);
    target.trialCodec = made;
    return made;
  }

  /**
   * Opens and tries the tables of these listeners, and says for each that cannot be stored why not.
   */
  public Map<ListenerInfo, String> tryOut(Collection<ListenerInfo> listeners) {
    OutboxRuntime open = open();
    return open == null ? Map.of() : open.obstacles(listeners, true);
  }

  /** The same from what is known, with no statement to a database. */
  public Map<ListenerInfo, String> obstacles(Collection<ListenerInfo> listeners) {
    OutboxRuntime open = runtime;
    return open == null || listeners.isEmpty() ? Map.of() : open.obstacles(listeners, false);
  }

  @Override
  public boolean awaitStrand(Call call, @Nullable Object key, Object strand) {
    OutboxRuntime open = runtime;
    return open == null || open.writer.awaitStrand(call, key, strand);
  }

  /** Whether this JVM has a table open. */
  public boolean isOpen() {
    OutboxRuntime open = runtime;
    return open != null && open.isOpen();
  }

  /**
   * Of each listener that has rows. It is cached for a second, and a new count is awaited with this
   * patience.
   */
  public List<Backlog> backlog(Duration patience) {
    OutboxRuntime open = runtime;
    return open == null ? List.of() : open.backlog(patience);
  }

  /** For operators: the tables that this JVM delivers from. */
  public List<TableRelay> relays() throws Refusal {
    OutboxRuntime open = runtime;
    if (open == null) {
      throw new Refusal(
          Refusal.Kind.TABLE,
          "this JVM has had no outbox= or durable= rule; add one with mode PID outbox PATTERN, which also delivers any old rows");
    }
    return open.relays();
  }

  @Override
  public void stop() throws Exception {
    OutboxRuntime open;
    synchronized (this) {
      stopped = true;
      open = runtime;
    }
    if (open != null) {
      open.stop();
    }
  }
}
