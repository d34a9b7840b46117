package dev.eventweaver.agent.support.jvm;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent map that holds its keys weakly and never calls their {@code equals} or {@code
 * hashCode}. A value that refers to its key keeps it alive.
 *
 * <p>Each delivery reads such maps, so a read takes no lock and allocates nothing. The table is
 * probed linearly and is at most a quarter full. An entry that has lost its key stays in it, as a
 * step on the way to others, until the table is replaced. A read that races with the write of an
 * entry may find it without its key or value, which is as if it had come first.
 */
public final class WeakIdentityMap<K, V> {

  private final ReferenceQueue<K> collected = new ReferenceQueue<>();
  private volatile @Nullable Entry<K, V>[] table = tableFor(0);
  private int used;

  private static final class Entry<K, V> extends WeakReference<K> {
    final int hash;
    volatile @Nullable V value;

    Entry(K key, V value, ReferenceQueue<K> queue) {
      super(key, queue);
      hash = System.identityHashCode(key);
      this.value = value;
    }
  }

  public @Nullable V get(K key) {
    Entry<K, V> entry = find(key);
    return entry == null ? null : entry.value;
  }

  private @Nullable Entry<K, V> find(K key) {
    @Nullable Entry<K, V>[] entries = table;
    int hash = System.identityHashCode(key);
    for (int i = hash; ; i++) {
      Entry<K, V> entry = entries[i & (entries.length - 1)];
      if (entry == null || (entry.hash == hash && entry.get() == key)) {
        return entry;
      }
    }
  }

  /** Returns the value that the key has afterwards. */
  public V putIfAbsent(K key, V value) {
    V earlier = get(key);
    // Made outside the lock, since that may load a class, and the transformer uses these maps.
    return earlier != null ? earlier : add(key, value, new Entry<>(key, value, collected));
  }

  private synchronized V add(K key, V value, Entry<K, V> entry) {
    V earlier = get(key);
    if (earlier != null) {
      return earlier;
    }
    expunge();
    if (4 * (used + 1) > table.length) {
      rebuild();
    }
    used++;
    @Nullable Entry<K, V>[] entries = table;
    place(entry, entries);
    // For the reads that follow this call.
    table = entries;
    return value;
  }

  private void place(Entry<K, V> entry, @Nullable Entry<K, V>[] entries) {
    int i = entry.hash;
    while (entries[i & (entries.length - 1)] != null) {
      i++;
    }
    entries[i & (entries.length - 1)] = entry;
  }

  private void rebuild() {
    List<Entry<K, V>> live = live();
    @Nullable Entry<K, V>[] fresh = tableFor(live.size());
    for (Entry<K, V> entry : live) {
      place(entry, fresh);
    }
    table = fresh;
    used = live.size();
  }

  @SuppressWarnings("unchecked")
  private static <K, V> @Nullable Entry<K, V>[] tableFor(int size) {
    return (Entry<K, V>[]) new Entry<?, ?>[Integer.highestOneBit(6 * size + 2) * 2];
  }

  public synchronized @Nullable V remove(K key) {
    Entry<K, V> entry = find(key);
    if (entry == null) {
      return null;
    }
    V value = entry.value;
    entry.clear();
    entry.value = null;
    return value;
  }

  /** A snapshot of the keys that are still alive. */
  public List<K> keys() {
    expunge();
    List<K> keys = new ArrayList<>();
    for (Entry<K, V> entry : live()) {
      K key = entry.get();
      if (key != null) {
        keys.add(key);
      }
    }
    return keys;
  }

  private List<Entry<K, V>> live() {
    List<Entry<K, V>> live = new ArrayList<>();
    for (Entry<K, V> entry : table) {
      if (entry != null && !entry.refersTo(null)) {
        live.add(entry);
      }
    }
    return live;
  }

  private void expunge() {
    for (Reference<?> stale; (stale = collected.poll()) != null; ) {
      ((Entry<?, ?>) stale).value = null;
    }
  }
}
