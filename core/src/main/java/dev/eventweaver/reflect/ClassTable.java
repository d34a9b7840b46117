package dev.eventweaver.reflect;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * An identity hash table with weak class keys, whose look-up is a handful of loads. An entry that
 * refers to its own key keeps it alive.
 *
 * <p>Readers take no lock. Buckets go from null to an entry and never back, and a table is at most
 * a quarter full, so a racing reader can at worst miss an entry; {@link #add} then finds it.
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
