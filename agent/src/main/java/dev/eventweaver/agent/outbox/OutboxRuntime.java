package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.engine.ContextWatcher;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.database.PoolClosing;
import dev.eventweaver.agent.outbox.relay.StoredListener;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Key;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The outbox's life, from the first rule that stores to the exit or a detach. */
final class OutboxRuntime implements ContextWatcher {
  private static final String NEXT_RUN = "for another instance or the next start";

  /** For what shutdown hooks have published, if they outlasted the drain time. */
  private static final Duration LAST_CHANCE = Duration.ofSeconds(1);

  final OutboxWriter writer;
  private final Engine engine;
  private final Relays relays;
  private final Recovery recovery;

  private final PoolClosing pools;
  private volatile boolean stopped;

  OutboxRuntime(Engine engine) {
    this.engine = engine;
    relays = new Relays(engine);
    pools = new PoolClosing(engine);
    writer = new OutboxWriter(relays);
    recovery = new Recovery(engine, relays);
  }

  void start() {
    recovery.start();
  }

  void rulesChanged() {
    if (stopped) {
      return;
    }
    recovery.keepIntercepting();
    relays.forgetRefusals();
    Set<String> now = recovery.survey();
    recovery.prepare();
    Set<String> former = recovery.dropAllBut(now);
    if (!former.isEmpty()) {
      for (TableRelay relay : relays.all()) {
        relay.report(
            former::contains, "and are still delivered although the rule is gone", deadline());
      }
    }
  }

  @Override
  public void started(Object context) {
    if (!stopped) {
      relays.started(context);
      recovery.survey();
      recovery.prepare();
    }
  }

  @Override
  public void closing(Object context, Duration drainTimeLeft) {
    if (stopped) {
      return;
    }
    long deadline = deadline(drainTimeLeft);
    ContextOutbox state = relays.state(context);
    TableRelay relay = state.relay;
    if (relay != null && state.running) {
      relay.drain(listener -> true, deadline);
    }
    TableRelay unused = relays.leave(state);
    if (unused != null) {
      close(unused, deadline);
    }
  }

  /** A listener's due rows are delivered before it closes, as its queue would be. */
  void closing(List<Target> targets, Object listener) {
    Set<String> names = new HashSet<>();
    for (Target target : targets) {
      StoredListener stored = stopped ? null : relays.shared.listeners().find(target);
      if (stored != null && recovery.include(stored.callable())) {
        names.add(target.info().name());
      }
    }
    if (!names.isEmpty()) {
      long deadline = deadline();
      relays.all().forEach(relay -> relay.drain(names::contains, deadline, listener));
    }
  }

  @Nullable Object strandOfThread() {
    return relays.shared.strands().current();
  }

  /** As {@link Outbox#tryOut}, or without opening anything. */
  Map<ListenerInfo, String> obstacles(Collection<ListenerInfo> listeners, boolean open) {
    if (open) {
      relays.forgetRefusals();
    }
    Map<ListenerInfo, String> obstacles = new HashMap<>();
    Map<TableRelay, Optional<Refusal>> tried = new HashMap<>();
    for (StoredListener stored : relays.shared.listeners().refresh()) {
      ListenerInfo listener = stored.callable().info();
      try {
        if (listeners.contains(listener)) {
          writer.vet(stored);
          String never = open ? stored.codec().obstacle() : null;
          if (never != null) {
            throw new Refusal(Refusal.Kind.EVENT, never);
          }
          TableRelay relay = relays.of(stored.callable().context());
          tried
              .computeIfAbsent(
                  relay, unused -> Optional.ofNullable(open ? tryOpening(relay) : relay.refusal()))
              .ifPresent(refusal -> obstacles.put(listener, refusal.getMessage()));
        }
      } catch (Refusal refusal) {
        obstacles.put(listener, refusal.getMessage());
      }
    }
    return obstacles;
  }

  private static @Nullable Refusal tryOpening(TableRelay relay) {
    try {
      relay.awaitTableAnew();
      return null;
    } catch (Refusal refusal) {
      return refusal;
    }
  }

  void stop() {
    stopped = true;
    recovery.stop();
    // A program that ends at once still gets the rows of its last run.
    recovery.survey();
    long deadline = lastDeadline();
    try {
      relays.all().forEach(relay -> relay.drain(listener -> true, deadline));
      relays.all().forEach(relay -> close(relay, deadline));
    } finally {
      engine.demand().set(recovery, false);
      relays.closeFile();
    }
  }

  private void close(TableRelay relay, long deadline) {
    relay.stop(deadline);
    if (!relay.report(listener -> true, NEXT_RUN, deadline)) {
      Log.warn(
          "Rows in "
              + relay.name()
              + " could not be counted, as it does not answer. Any that it has are kept "
              + NEXT_RUN
              + ".");
      if (!stopped) {
        pools.hurry(relay.database());
      }
    } else {
      relay.awaitSweeperEnd();
    }
  }

  private long lastDeadline() {
    long least =
        System.nanoTime()
            + Math.min(LAST_CHANCE.toNanos(), engine.options().duration(Key.DRAIN).toNanos());
    long shared = deadline();
    return shared - least > 0 ? shared : least;
  }

  private long deadline() {
    return deadline(engine.options().duration(Key.DRAIN));
  }

  private long deadline(Duration limit) {
    return engine.dispatcher().pendingDeliveries().deadline(limit);
  }

  /** The relays at work. If there is none because of a refusal, that is thrown. */
  List<TableRelay> relays() throws Refusal {
    recovery.survey();
    List<TableRelay> started = relays.all().stream().filter(TableRelay::isStarted).toList();
    if (started.isEmpty()) {
      relays.throwAnyRefusal();
    }
    return started;
  }

  boolean isOpen() {
    return relays.all().stream().anyMatch(TableRelay::isOpen);
  }

  List<Backlog> backlog(Duration patience) {
    Map<String, Backlog> byListener = new TreeMap<>();
    for (TableRelay relay : relays.all()) {
      relay
          .backlog(patience)
          .forEach(rows -> byListener.merge(rows.listener(), rows, Backlog::plus));
    }
    return List.copyOf(byListener.values());
  }
}
