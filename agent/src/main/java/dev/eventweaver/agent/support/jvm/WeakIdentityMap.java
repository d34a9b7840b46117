package dev.eventweaver.agent.support.jvm;

import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent map that holds its keys weakly and never calls their {@code equals} or {@code
 * hashCode}. A value that refers to its key keeps it alive.
 */
public final class WeakIdentityMap<K, V> {
  private final ConcurrentMap<Object, V> entries = new ConcurrentHashMap<>();
  private final ReferenceQueue<K> collected = new ReferenceQueue<>();

  public @Nullable V get(K key) {
    return entries.get(new Probe(key));
  }

  /** Returns the value that the key has afterwards. */
  public V putIfAbsent(K key, V value) {
    expunge();
    V earlier = entries.putIfAbsent(new WeakKey<>(key, collected), value);
    return earlier != null ? earlier : value;
  }

  public @Nullable V remove(K key) {
    return entries.remove(new Probe(key));
  }

  /** A snapshot of the keys that are still alive. */
  public List<K> keys() {
    expunge();
    List<K> keys = new ArrayList<>();
    for (Object entry : entries.keySet()) {
      @SuppressWarnings("unchecked")
      K key = ((WeakKey<K>) entry).get();
      if (key != null) {
        keys.add(key);
      }
    }
    return keys;
  }

  private void expunge() {
    for (Object key = collected.poll(); key != null; key = collected.poll()) {
      entries.remove(key);
    }
  }

  private static final class WeakKey<K> extends WeakReference<K> {
    private final int hash;

    WeakKey(K key, ReferenceQueue<K> queue) {
      super(key, queue);
      hash = System.identityHashCode(key);
    }

    @Override
    public boolean equals(Object other) {
      Object key = get();
      return other == this
          || (key != null && other instanceof WeakKey<?> that && that.get() == key);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  /** A look-up key that is cheaper than a weak reference; the map calls its equals. */
  private record Probe(Object key) {
    @Override
    public boolean equals(Object other) {
      return other instanceof WeakKey<?> that && that.get() == key;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(key);
    }
  }
}
