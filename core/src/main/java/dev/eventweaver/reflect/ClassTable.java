package dev.eventweaver.reflect;

import java.lang.ref.WeakReference;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An identity hash table with weak class keys, whose look-up is a handful of loads. An entry that
 * refers to its own key keeps it alive.
 *
 * <p>Readers take no lock. A table is at most a quarter full and keys are compared, so a racing
 * reader can at worst miss an entry; {@link #add} then finds it.
 */
public final class ClassTable<E extends WeakReference<Class<?>>> {
  private static final int SPARSENESS = 4;

  private volatile @Nullable WeakReference<?>[] buckets = new WeakReference<?>[SPARSENESS];
  private int size;

  /** The entry for a class, if it has one. */
  @SuppressWarnings("unchecked") // Only add() stores entries.
  public @Nullable E find(Class<?> key) {
    @Nullable WeakReference<?>[] table = buckets;
    int index = System.identityHashCode(key);
    WeakReference<?> entry = table[index & (table.length - 1)];
    while (entry != null && entry.get() != key) {
      entry = table[++index & (table.length - 1)];
    }
    return (E) entry;
  }

  /** Adds the entry unless its class has one, and returns the one that is in the table. */
  public synchronized E add(Class<?> key, E entry) {
    E present = find(key);
    if (present != null) {
      return present;
    }
    if (++size * SPARSENESS > buckets.length) {
      rehash();
    }
    insert(buckets, key, entry);
    return entry;
  }

  /** Takes an entry out. No look-up that starts afterwards finds it. */
  public synchronized void remove(E entry) {
    Object key = entry.get();
    if (key == null) {
      rehash();
      return;
    }
    @Nullable WeakReference<?>[] table = buckets;
    int mask = table.length - 1;
    // The rest of its run is entered anew, so that no gap hides an entry.
    for (int index = System.identityHashCode(key); table[index & mask] != null; index++) {
      WeakReference<?> other = Objects.requireNonNull(table[index & mask]);
      Object otherKey = other.get();
      table[index & mask] = null;
      if (other == entry || otherKey == null) {
        size--;
      } else {
        insert(table, otherKey, other);
      }
    }
    buckets = table; // Readers start with this field, and so see the change.
  }

  /** Makes room, and drops the entries of unloaded classes. */
  private void rehash() {
    size = 1;
    for (WeakReference<?> entry : buckets) {
      size += entry != null && entry.get() != null ? 1 : 0;
    }
    @Nullable WeakReference<?>[] table =
        new WeakReference<?>[Integer.highestOneBit(size * SPARSENESS * 3)];
    for (WeakReference<?> entry : buckets) {
      Object key = entry == null ? null : entry.get();
      if (entry != null && key != null) {
        insert(table, key, entry);
      }
    }
    buckets = table;
  }

  private static void insert(
      @Nullable WeakReference<?>[] table, Object key, WeakReference<?> entry) {
    int index = System.identityHashCode(key);
    while (table[index & (table.length - 1)] != null) {
      index++;
    }
    table[index & (table.length - 1)] = entry;
  }
}
