package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.table.Address;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The listeners of this JVM, by target and by address. They are held strongly only from a use until
 * the next {@link #refresh}, so that an undeployed application can go.
 */
public final class ListenerDirectory {
  private static final class Snapshot {
    final Map<Target, StoredListener> byTarget = new LinkedHashMap<>();
    final Map<List<String>, List<StoredListener>> byAddress = new HashMap<>();
    final Set<String> names = new HashSet<>();
  }

  private final Supplier<List<CallableListener>> callables;
  private final Function<CallableListener, EventCodec> codecs;
  private final Set<List<String>> seen = ConcurrentHashMap.newKeySet();
  private volatile WeakReference<Snapshot> latest = new WeakReference<>(new Snapshot());
  private volatile @Nullable Snapshot inUse;

  public ListenerDirectory(
      Supplier<List<CallableListener>> callables, Function<CallableListener, EventCodec> codecs) {
    this.callables = callables;
    this.codecs = codecs;
  }

  /** Looks at the listeners again, and returns them. */
  public Collection<StoredListener> refresh() {
    return read().byTarget.values();
  }

  /** Null if the listener is gone. */
  public @Nullable StoredListener find(Target target) {
    StoredListener known = snapshot().byTarget.get(target);
    return known != null ? known : read().byTarget.get(target);
  }

  /** There are several where contexts have a bean in common, or a class has several objects. */
  public List<StoredListener> at(Address address) {
    return snapshot().byAddress.getOrDefault(address.key(), List.of());
  }

  boolean hasListener(String name) {
    return snapshot().names.contains(name);
  }

  boolean hasEverHad(Address address) {
    return seen.contains(address.key());
  }

  private Snapshot snapshot() {
    Snapshot snapshot = inUse;
    if (snapshot == null) {
      snapshot = latest.get();
      snapshot = snapshot != null ? snapshot : read();
      inUse = snapshot;
    }
    return snapshot;
  }

  /** Takes no lock of its own, since the sources take the application's. */
  private Snapshot read() {
    Snapshot before = latest.get();
    Snapshot snapshot = new Snapshot();
    for (CallableListener callable : callables.get()) {
      StoredListener known = before == null ? null : before.byTarget.get(callable.target());
      StoredListener stored =
          known != null ? known : new StoredListener(callable, () -> codecs.apply(callable));
      if (snapshot.byTarget.putIfAbsent(callable.target(), stored) == null) {
        snapshot.names.add(stored.address().listener());
        snapshot
            .byAddress
            .computeIfAbsent(stored.address().key(), unused -> new ArrayList<>(1))
            .add(stored);
      }
    }
    seen.addAll(snapshot.byAddress.keySet());
    latest = new WeakReference<>(snapshot);
    inUse = null;
    return snapshot;
  }
}
