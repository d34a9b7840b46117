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
public final class AddressBook {
  private static final class Edition {
    final Map<Target, Addressee> byTarget = new LinkedHashMap<>();
    final Map<List<String>, List<Addressee>> byAddress = new HashMap<>();
    final Set<String> names = new HashSet<>();
  }

  private final Supplier<List<CallableListener>> receivers;
  private final Function<CallableListener, EventCodec> codecs;
  private final Set<List<String>> seen = ConcurrentHashMap.newKeySet();
  private volatile WeakReference<Edition> latest = new WeakReference<>(new Edition());
  private volatile @Nullable Edition inUse;

  public AddressBook(
      Supplier<List<CallableListener>> receivers, Function<CallableListener, EventCodec> codecs) {
    this.receivers = receivers;
    this.codecs = codecs;
  }

  /** Looks at the listeners again, and returns them. */
  public Collection<Addressee> refresh() {
    return read().byTarget.values();
  }

  /** Null if the listener is gone. */
  public @Nullable Addressee find(Target target) {
    Addressee known = edition().byTarget.get(target);
    return known != null ? known : read().byTarget.get(target);
  }

  /** There are several where contexts have a bean in common, or a class has several objects. */
  public List<Addressee> at(Address address) {
    return edition().byAddress.getOrDefault(address.key(), List.of());
  }

  boolean hasListener(String name) {
    return edition().names.contains(name);
  }

  boolean hasEverHad(Address address) {
    return seen.contains(address.key());
  }

  private Edition edition() {
    Edition edition = inUse;
    if (edition == null) {
      edition = latest.get();
      edition = edition != null ? edition : read();
      inUse = edition;
    }
    return edition;
  }

  /** Takes no lock of its own, since the sources take the application's. */
  private Edition read() {
    Edition before = latest.get();
    Edition edition = new Edition();
    for (CallableListener receiver : receivers.get()) {
      Addressee known = before == null ? null : before.byTarget.get(receiver.target());
      Addressee addressee =
          known != null ? known : new Addressee(receiver, () -> codecs.apply(receiver));
      if (edition.byTarget.putIfAbsent(receiver.target(), addressee) == null) {
        edition.names.add(addressee.address().listener());
        edition
            .byAddress
            .computeIfAbsent(addressee.address().key(), unused -> new ArrayList<>(1))
            .add(addressee);
      }
    }
    seen.addAll(edition.byAddress.keySet());
    latest = new WeakReference<>(edition);
    inUse = null;
    return edition;
  }
}
