package dev.eventweaver.dispatch;

import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A registered object, held strongly or weakly and compared by identity alone. */
public final class Owner {
  private final @Nullable Object strong;
  private final @Nullable Weak weak;
  private final int hash;

  /** Guarded by the directory's lock. */
  List<Subscriber> subscribers = List.of();

  Owner(Object object, @Nullable ReferenceQueue<Object> collected) {
    this.strong = collected == null ? object : null;
    this.weak = collected == null ? null : new Weak(object, collected, this);
    this.hash = System.identityHashCode(object);
  }

  /** The object, or null once it is collected. */
  public @Nullable Object get() {
    return weak == null ? strong : weak.get();
  }

  /** Whether the object can be collected while registered. */
  public boolean isWeak() {
    return weak != null;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Owner that && get() != null && get() == that.get());
  }

  @Override
  public int hashCode() {
    return hash;
  }

  static final class Weak extends WeakReference<Object> {
    final Owner owner;

    Weak(Object object, ReferenceQueue<Object> collected, Owner owner) {
      super(object, collected);
      this.owner = owner;
    }
  }
}
