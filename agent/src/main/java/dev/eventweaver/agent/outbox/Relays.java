package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.codec.ManagedObjects;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.database.EmbeddedDatabase;
import dev.eventweaver.agent.outbox.database.NestedTransactions;
import dev.eventweaver.agent.outbox.database.PooledDatabase;
import dev.eventweaver.agent.outbox.relay.ListenerDirectory;
import dev.eventweaver.agent.outbox.relay.RelayContext;
import dev.eventweaver.agent.outbox.relay.StoredListener;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.outbox.table.Schema;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.option.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Which table each listener's rows are in: one for each data source, and the embedded file. */
final class Relays {
  private static final String DEFAULT_FILE = "eventweaver-outbox";

  final RelayContext shared;
  private final Engine engine;
  private final NestedTransactions nested;

  /** A home keeps its context alive, until {@link #prune} finds that closed. */
  private final WeakIdentityMap<Object, ContextOutbox> states = new WeakIdentityMap<>();

  /** Those that have not been stopped. */
  private final List<TableRelay> all = new CopyOnWriteArrayList<>();

  private volatile @Nullable EmbeddedDatabase file;

  Relays(Engine engine) {
    this.engine = engine;
    nested = new NestedTransactions(engine);
    ListenerDirectory listeners = new ListenerDirectory(this::callables, this::codecOf);
    shared = new RelayContext(engine, listeners);
  }

  private List<CallableListener> callables() {
    List<CallableListener> callables = new ArrayList<>();
    engine.sources().all().forEach(source -> callables.addAll(source.callables()));
    return callables;
  }

  private EventCodec codecOf(CallableListener callable) {
    Object context = callable.context();
    return Codecs.of(
        callable, context == null ? ManagedObjects.NONE : state(context).container, engine);
  }

  List<TableRelay> all() {
    return all;
  }

  ContextOutbox state(Object context) {
    ContextOutbox state = states.get(context);
    return state != null ? state : states.putIfAbsent(context, new ContextOutbox(context, nested));
  }

  private List<ContextOutbox> states() {
    return states.keys().stream().map(states::get).filter(Objects::nonNull).toList();
  }

  /** A listener outside Spring uses the data source of any context that has one. */
  TableRelay of(@Nullable Object context) throws Refusal {
    if (context != null) {
      return of(state(context));
    }
    for (ContextOutbox state : states()) {
      if (state.running && of(state).database() instanceof PooledDatabase) {
        return of(state);
      }
    }
    return embedded();
  }

  private TableRelay of(ContextOutbox state) throws Refusal {
    TableRelay relay = state.relay;
    Refusal refusal = state.refusal;
    if (relay != null) {
      return relay;
    }
    if (refusal != null) {
      throw refusal;
    }
    try {
      // This may create beans, and so is done under no lock.
      PooledDatabase pooled =
          option(Key.OUTBOX_FILE) != null
              ? null
              : state.container.database(option(Key.OUTBOX_SOURCE));
      relay = pooled == null ? embedded() : relayOf(pooled);
      state.relay = relay;
      return relay;
    } catch (Refusal e) {
      state.refusal = e;
      throw e;
    }
  }

  synchronized TableRelay embedded() throws Refusal {
    if (file == null) {
      file =
          new EmbeddedDatabase(Objects.requireNonNullElse(option(Key.OUTBOX_FILE), DEFAULT_FILE));
    }
    return relayOf(file);
  }

  /** Contexts that share a pool share its workers. */
  private synchronized TableRelay relayOf(Database database) throws Refusal {
    for (TableRelay relay : all) {
      if (relay.database().identity() == database.identity()) {
        return relay;
      }
    }
    String table = Objects.requireNonNullElse(option(Key.OUTBOX_TABLE), Schema.DEFAULT_TABLE);
    TableRelay relay =
        new TableRelay(database, new Schema(table), shared, stored -> serves(database, stored));
    all.add(relay);
    return relay;
  }

  private boolean serves(Database database, StoredListener stored) {
    Object context = stored.callable().context();
    ContextOutbox state = context == null ? null : states.get(context);
    TableRelay relay =
        state == null || !state.running || !state.container.isRunning() ? null : state.relay;
    return context == null || (relay != null && relay.database() == database);
  }

  private @Nullable String option(Key key) {
    List<String> values = engine.options().all(key);
    return values.isEmpty() ? null : values.get(values.size() - 1);
  }

  /** New options may have mended what was refused. */
  void forgetRefusals() {
    states().forEach(state -> state.refusal = null);
  }

  void throwAnyRefusal() throws Refusal {
    for (ContextOutbox state : states()) {
      Refusal refusal = state.refusal;
      if (refusal != null) {
        throw refusal;
      }
    }
  }

  void started(Object context) {
    if (state(context).closing) {
      states.remove(context);
    }
    state(context).running = true;
  }

  /** Forgets the contexts that have closed or failed to start. */
  void prune() {
    for (Object context : states.keys()) {
      ContextOutbox state = states.get(context);
      if (state != null && !state.container.isActive()) {
        states.remove(context);
        TableRelay unused = leave(state);
        if (unused != null) {
          unused.stop(System.nanoTime());
        }
      }
    }
  }

  /** Ends a context's deliveries. Returns its relay if nobody else has a use for that. */
  synchronized @Nullable TableRelay leave(ContextOutbox state) {
    state.running = false;
    state.closing = true;
    TableRelay relay = state.relay;
    return relay != null
            && relay.database() instanceof PooledDatabase
            && states().stream().noneMatch(other -> other.relay == relay && !other.closing)
            && all.remove(relay)
        ? relay
        : null;
  }

  /** Once the deliveries from it have ended. */
  void closeFile() {
    for (TableRelay relay : all) {
      if (relay.database() instanceof EmbeddedDatabase open) {
        relay.whenIdle(open::close);
      }
    }
  }
}
