package dev.eventweaver.agent.trace;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The spans that each thread is in, kept where another thread can look at them.
 *
 * <p>Unlike {@code PerThread}, this lists its cells. As there, a cell is of a JDK type, so that an
 * empty one pins no class loader.
 */
final class OpenSpans {
  /** Against a chain that changes while it is read. */
  private static final int MAX_NESTING = 10_000;

  @SuppressWarnings("ThreadLocalUsage") // It lives as long as the agent.
  private final ThreadLocal<@Nullable Object[]> own = new ThreadLocal<>();

  /** Cells, and deliveries that wait for a result. Weak: a result may never come. */
  private final Set<Reference<?>> listed = ConcurrentHashMap.newKeySet();

  private final ReferenceQueue<Object> gone = new ReferenceQueue<>();

  /** Makes a span the calling thread's innermost. */
  void enter(Span span, @Nullable Object[] cell) {
    span.enclosing = (Span) cell[0];
    span.runner = Thread.currentThread();
    span.cell = cell;
    cell[0] = span;
  }

  /** Takes a span off its thread, whether it was entered or ran inside its publication. */
  void exit(Span span) {
    Span parent = span.parent;
    @Nullable Object[] cell = span.cell;
    if (cell != null) {
      cell[0] = span.enclosing;
      span.cell = null;
      span.enclosing = null;
      span.runner = null;
    } else if (parent != null && parent.running == span) {
      parent.running = null;
    }
  }

  /** The calling thread's cell. */
  @Nullable Object[] cell() {
    @Nullable Object[] cell = own.get();
    if (cell == null) {
      cell = new Object[1];
      own.set(cell);
      list(cell);
    }
    return cell;
  }

  /** The innermost delivery that a cell's thread is in. */
  static @Nullable Span delivery(@Nullable Object[] cell) {
    Span span = (Span) cell[0];
    while (span != null && span.listener == null) {
      span = span.running != null ? span.running : span.enclosing;
    }
    return span;
  }

  Reference<?> list(Object cellOrDelivery) {
    for (Reference<?> stale; (stale = gone.poll()) != null; ) {
      listed.remove(stale);
    }
    Reference<?> entry = new WeakReference<>(cellOrDelivery, gone);
    listed.add(entry);
    return entry;
  }

  void unlist(Reference<?> entry) {
    listed.remove(entry);
  }

  /**
   * The deliveries that have not ended. Their threads go on meanwhile, so the list may be out of
   * date.
   */
  List<Span> unfinished() {
    List<Span> deliveries = new ArrayList<>();
    for (Reference<?> entry : listed) {
      Object held = entry.get();
      if (held instanceof Span waiting) {
        deliveries.add(waiting);
      } else if (held instanceof Object[] cell) {
        Span span = (Span) cell[0];
        for (int i = 0; span != null && i < MAX_NESTING; i++, span = span.enclosing) {
          Span delivery = span.listener != null ? span : span.running;
          if (delivery != null) {
            deliveries.add(delivery);
          }
        }
      }
    }
    return deliveries;
  }
}
