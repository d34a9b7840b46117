package dev.eventweaver.agent.output.sink.log;

import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A span's place in a tree under assembly. Its plain fields belong to the assembler's thread. */
final class Branch {
  /** Sync deliveries come first, so that a race between threads does not change the picture. */
  private static final Comparator<Branch> ORDER =
      Comparator.<Branch, Span.Mode>comparing(node -> node.span.mode())
          .thenComparingLong(node -> node.span.id());

  final Span span;
  final @Nullable Branch parent;
  final Branch top;

  /** By listener, the deliveries expected less those that ended. */
  private final Map<String, Integer> awaited = new ConcurrentHashMap<>();

  private final List<Branch> children = new ArrayList<>();
  volatile boolean dropped;
  private volatile boolean heard;
  boolean ended;

  /** Whether it has ended and waits to be handed over. */
  boolean held;

  Branch(Span span, @Nullable Branch parent) {
    this.span = span;
    this.parent = parent;
    top = parent == null ? this : parent.top;
  }

  void expect(String listener) {
    heard = true;
    awaited.merge(listener, 1, Integer::sum);
  }

  void arrived(String listener) {
    heard = true;
    awaited.computeIfPresent(listener, (unused, count) -> count == 1 ? null : count - 1);
  }

  boolean awaitsDeliveries() {
    return !awaited.isEmpty();
  }

  void adopt(Branch child) {
    children.add(child);
  }

  /** Hands over this node with those it adopted, and lets go of them. */
  Tree release(Sink viewer) {
    held = false;
    children.sort(ORDER);
    List<Tree> below = new ArrayList<>(children.size());
    for (Branch child : children) {
      below.add(child.release(viewer));
    }
    forgetChildren();
    List<Span.Hidden> hidden = span.hidden(viewer);
    return new Tree(
        span,
        below,
        hidden,
        awaited.keySet().stream().sorted().toList(),
        !heard && hidden.isEmpty() && span.listener() == null);
  }

  void forgetChildren() {
    children.clear();
  }
}
