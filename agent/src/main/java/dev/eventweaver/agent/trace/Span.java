package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A publication or a delivery. Spans also carry the causal chain when no sink is on; then they are
 * not timed. They hold no application object, so a sink may keep them.
 */
public final class Span {
  /** How a span ended. */
  public enum Outcome {
    OK,
    FAILED,
    SKIPPED
  }

  /** How a delivery came to its thread. */
  public enum Mode {
    /** On the publishing thread. */
    SYNC,
    /** Moved by the application: {@code @Async} or a multicaster's executor. */
    ASYNC,
    /** Moved by a rule, through the agent's queues. */
    QUEUED,
    /** Moved by a rule, until after the commit and into its strand. */
    DEFERRED,
    /** Moved by a rule, through the outbox table. */
    DURABLE
  }

  /** The sinks that were on when the tree's root began, so that each sees the tree whole. */
  final Outlet[] outlets;

  // Bit sets over the outlets.
  int sampled;
  int matched;
  int seen;
  int parentSeen;

  final String event;
  final @Nullable ListenerInfo listener;
  final int depth;
  Span root = this;
  @Nullable Span parent;
  @Nullable Span enclosing;

  /** Until a publication ends: its thread. */
  @Nullable Thread publisher;

  /**
   * The delivery that this publication's own thread is in. Keeping it here spares each inline
   * delivery two thread-local writes, which the garbage collector's barrier makes dear.
   */
  @Nullable Span running;

  @Nullable Object @Nullable [] states;

  long id;
  long parentId;
  long threadId;
  String thread = "";
  long start;
  long duration;
  long queued;
  long blocked;
  long held;
  Mode mode = Mode.SYNC;
  Outcome outcome = Outcome.OK;
  @Nullable String detail;
  @Nullable String phase;
  @Nullable String site;
  @Nullable String context;
  @Nullable String note;
  List<String> cycle = List.of();

  /** On a root. Not volatile: a thread that misses it finds the cycle again. */
  private @Nullable List<String> endless;

  Span(Outlet[] outlets, String event, @Nullable ListenerInfo listener, int depth) {
    this.outlets = outlets;
    this.event = event;
    this.listener = listener;
    this.depth = depth;
  }

  /** Whether any sink sees this span. */
  public boolean isRecorded() {
    return seen != 0;
  }

  /** Positive, and unique in this run of the agent. */
  public long id() {
    return id;
  }

  /** The id of a delivery's publication or of a publication's delivery; 0 if the sink saw none. */
  public long parentId(Sink viewer) {
    return (parentSeen & bit(viewer)) == 0 ? 0 : parentId;
  }

  /** The id of the publication that started the causal tree, whether or not a sink saw that. */
  public long rootId() {
    return root.id;
  }

  /** What the sink's {@link Sink#open} returned for this span. */
  public @Nullable Object state(Sink viewer) {
    int bit = bit(viewer);
    return states == null || bit == 0 ? null : states[Integer.numberOfTrailingZeros(bit)];
  }

  /** The {@link #state} of the {@link #parent}, if the sink saw that. */
  public @Nullable Object parentState(Sink viewer) {
    return parent == null || parentId(viewer) == 0 ? null : parent.state(viewer);
  }

  private int bit(Sink viewer) {
    for (int i = 0; i < outlets.length; i++) {
      if (outlets[i].sink == viewer) {
        return 1 << i;
      }
    }
    return 0;
  }

  /** The cause. Null for a root, and at long intervals in a deep chain, to bound its memory. */
  public @Nullable Span parent() {
    return parent;
  }

  /** The number of publications between this span and its root. */
  public int depth() {
    return depth;
  }

  /** The class name of the event, or of its payload. */
  public String event() {
    return event;
  }

  /** The listener of a delivery; null for a publication. */
  public @Nullable ListenerInfo listener() {
    return listener;
  }

  public String thread() {
    return thread;
  }

  /** The start, on the scale of {@code System.nanoTime}. */
  public long startNanos() {
    return start;
  }

  public long durationNanos() {
    return duration;
  }

  /** How long a moved delivery waited for its transaction to end. */
  public long heldNanos() {
    return held;
  }

  /** How long a queued delivery waited for its turn. */
  public long queuedNanos() {
    return queued;
  }

  /** How long the publisher waited for this delivery: for all of it, or for room in its queue. */
  public long waitedNanos() {
    return mode == Mode.SYNC ? duration : blocked;
  }

  public Mode mode() {
    return mode;
  }

  public Outcome outcome() {
    return outcome;
  }

  /** The reason for a skip, or the class and message of a failure. */
  public @Nullable String detail() {
    return detail;
  }

  /** The transaction phase in which a delivery ran. */
  public @Nullable String phase() {
    return phase;
  }

  /** Where it was published, as {@code shop.Checkout#place:42}. Sampled at high rates. */
  public @Nullable String site() {
    return site;
  }

  /** The id of the Spring context that published, or that owns the listener. */
  public @Nullable String context() {
    return context;
  }

  /** A remark for the reader, such as that a publication came before its listeners. */
  public @Nullable String note() {
    return note;
  }

  /** Sets the remark, on the span's own thread and before it ends. */
  public void note(String remark) {
    note = remark;
  }

  /** The listeners that keep causing each other, on the publication where that became plain. */
  public List<String> cycle() {
    return cycle;
  }

  /** The listeners of this causal tree that were found to cause each other without end. */
  public List<String> endless() {
    List<String> listeners = root.endless;
    return listeners == null ? List.of() : listeners;
  }

  public void markEndless(List<String> listeners) {
    root.endless = List.copyOf(listeners);
  }

  /** The listeners that come up again and again among this span's nearest causes, in order. */
  public List<String> repeatingListeners(int times) {
    List<String> chain = new ArrayList<>();
    for (Span span = this; span != null; span = span.parent) {
      if (span.listener != null) {
        chain.add(span.listener.name());
      }
    }
    Collections.reverse(chain);
    return chain.stream()
        .distinct()
        .filter(name -> Collections.frequency(chain, name) >= times)
        .toList();
  }
}
