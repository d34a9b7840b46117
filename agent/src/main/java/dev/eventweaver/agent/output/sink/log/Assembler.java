package dev.eventweaver.agent.output.sink.log;

import dev.eventweaver.agent.output.sink.SpanQueue;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.RunningDelivery;
import dev.eventweaver.agent.trace.RunningView;
import dev.eventweaver.agent.trace.Sink;
import dev.eventweaver.agent.trace.Span;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Holds ended spans, by the top of their tree, until the tree is whole or has waited enough. */
final class Assembler implements SpanQueue.Worker {
  private static final long SECOND = 1_000_000_000;
  private static final int MAX_HELD = 10_000;

  private static final class Group {
    final List<Branch> nodes = new ArrayList<>();
    long since = System.nanoTime();

    /** The nodes before this index await nothing. */
    int settled;

    boolean isWhole() {
      while (settled < nodes.size() && !nodes.get(settled).awaitsDeliveries()) {
        settled++;
      }
      return settled == nodes.size();
    }
  }

  private final Sink viewer;
  private final Consumer<Tree> trees;
  private final Consumer<RunningDelivery> overdue;
  private final LongConsumer drops;
  volatile @Nullable RunningView runningView;

  /** Groups whose top is still running. */
  private final Map<Branch, Group> running = new LinkedHashMap<>();

  /** The other groups, in the order in which they are handed over. */
  private final Map<Branch, Group> ended = new LinkedHashMap<>();

  private int held;
  private long dropped;
  private long reported;
  private long reportedAt = System.nanoTime() - SECOND;

  Assembler(
      Sink viewer, Consumer<Tree> trees, Consumer<RunningDelivery> overdue, LongConsumer drops) {
    this.viewer = viewer;
    this.trees = trees;
    this.overdue = overdue;
    this.drops = drops;
  }

  @Override
  public void take(Span span) {
    if (!(span.state(viewer) instanceof Branch node)) {
      return;
    }
    node.ended = true;
    node.held = true;
    ListenerInfo listener = span.listener();
    if (listener != null && node.parent != null) {
      node.parent.arrived(listener.name());
    }
    for (Span.Stored stored : span.stored()) {
      node.arrived(stored.listener().name());
    }
    Group started = node.parent == null ? running.remove(node) : null;
    if (started != null) {
      started.since = System.nanoTime();
      ended.put(node, started);
    }
    (node.top.ended ? ended : running)
        .computeIfAbsent(node.top, unused -> new Group())
        .nodes
        .add(node);
    held++;
  }

  @Override
  public void tick(long droppedInAll) {
    long now = System.nanoTime();
    for (Iterator<Group> groups = ended.values().iterator(); groups.hasNext(); ) {
      Group group = groups.next();
      if (!group.isWhole() && now - group.since < SECOND && held <= MAX_HELD) {
        break;
      }
      groups.remove();
      release(group, true);
    }
    // A listener may run for good, as a program's main loop does, and what it publishes must show.
    for (Iterator<Group> groups = running.values().iterator(); groups.hasNext(); ) {
      Group group = groups.next();
      if (held > MAX_HELD || now - group.since > 3 * SECOND) {
        release(group, held > MAX_HELD);
        group.since = now;
        if (group.nodes.isEmpty()) {
          groups.remove();
        }
      }
    }
    RunningView view = runningView;
    if (view != null) {
      view.overdue().forEach(overdue);
    }
    dropped = droppedInAll;
    if (now - reportedAt >= SECOND) {
      reportDrops();
    }
  }

  @Override
  public void finish() {
    ended.values().forEach(group -> release(group, true));
    running.values().forEach(group -> release(group, true));
    ended.clear();
    running.clear();
    RunningView view = runningView;
    if (view != null) {
      view.running(SECOND).forEach(overdue);
    }
    reportDrops();
  }

  private void reportDrops() {
    if (dropped > reported) {
      drops.accept(dropped - reported);
      reported = dropped;
      reportedAt = System.nanoTime();
    }
  }

  /** Unless all must go, deliveries stay for as long as their publication is running. */
  private void release(Group group, boolean all) {
    List<Branch> tops = new ArrayList<>();
    for (Branch node : group.nodes) {
      Branch parent = node.parent;
      if (parent != null && parent.held) {
        parent.adopt(node);
      } else if (all
          || parent == null
          || parent.ended
          || parent.dropped
          || node.span.listener() == null) {
        tops.add(node);
      }
    }
    for (Branch top : tops) {
      trees.accept(top.release(viewer));
    }
    held -= group.nodes.size();
    group.nodes.removeIf(node -> !node.held);
    group.nodes.forEach(Branch::forgetChildren);
    held += group.nodes.size();
  }
}
