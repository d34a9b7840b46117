package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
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
    OUTBOX,
    /** The same, in one transaction with its row. */
    DURABLE;

    public boolean isStored() {
      return this == OUTBOX || this == DURABLE;
    }

    /** Whether a rule moved the delivery, so that it waited for a worker. */
    public boolean isByRule() {
      return this != SYNC && this != ASYNC;
    }
  }

  /** A fact that a source or feature knows of a span. The trace file has it as a true field. */
  public enum Mark {
    /** Published while the application starts. */
    STARTUP,
    /** An event whose deliveries no rule moves. */
    LIFECYCLE,
    /** The failure that made a stored delivery a dead letter. */
    DEAD
  }

  /** A listener that a publication reached unseen, and how long the publisher spent in it. */
  public record Hidden(String listener, long nanos) {}

  /** A delivery that went into the outbox. Its row is 0 if that is written after the commit. */
  public record Stored(ListenerInfo listener, Mode mode, long row) {}

  final ActiveSinks activeSinks;

  // Sets of the active sinks.
  int sampled;
  int matched;
  int seen;
  int parentSeen;

  /** The sinks that had no room for this tree. They are only told of each span that they miss. */
  int shed;

  /** By sink; null while all are 1. Shared within a tree, and so never changed in place. */
  int @Nullable [] weights;

  @Nullable Object @Nullable [] states;

  final String event;
  final int depth;
  @Nullable ListenerInfo listener;
  boolean framework;
  Span root = this;
  @Nullable Span parent;

  // While it is entered in OpenSpans.
  @Nullable Thread runner;
  @Nullable Object @Nullable [] cell;
  @Nullable Span enclosing;

  /** The delivery that this publication's own thread is in. */
  @Nullable Span running;

  /** Whether it is an inline delivery that no sink keeps. */
  boolean countedOnly;

  /** What counts such a delivery. */
  CountingSink.@Nullable Counter counter;

  /** How many publications a delivery has made, counted up to a limit. */
  int published;

  // A publication's last reading of the CoarseClock.
  int tick;
  long reading;

  /** 0 unless a sink may keep it. */
  long id;

  long parentId;
  long rootId;
  long threadId;
  String thread = "";
  long start;
  long duration;
  int period;
  long queued;
  long blocked;
  long held;

  /** Only while its listener runs, as this leads to the event. */
  @Nullable MoveTimes move;

  Mode mode = Mode.SYNC;
  Outcome outcome = Outcome.OK;
  @Nullable String detail;
  @Nullable Phase phase;
  @Nullable String site;
  @Nullable String endpoint;
  @Nullable String context;
  SpanExtras extras = SpanExtras.NONE;

  /** On a root. Not volatile: a thread that misses it finds the cycle again. */
  @Nullable List<String> endless;

  Span(ActiveSinks activeSinks, String event, @Nullable ListenerInfo listener, int depth) {
    this.activeSinks = activeSinks;
    this.event = event;
    this.listener = listener;
    this.depth = depth;
  }

  /** Makes this span an effect of another. */
  void follow(Span cause) {
    parent = cause;
    parentId = cause.id;
    root = cause.root;
    rootId = cause.rootId;
    endpoint = cause.endpoint;
    activeSinks.inherit(this, cause);
  }

  /** The thread that a delivery is running on, if any. */
  @Nullable Thread runningOn() {
    Span publication = parent;
    return publication != null && publication.running == this ? publication.runner : runner;
  }

  /** A copy of a span that has not ended, as if it ended now. */
  Span soFar(long since, long now) {
    Span copy = new Span(activeSinks, event, listener, depth);
    copy.parent = parent;
    copy.parentSeen = parentSeen & ~shed;
    copy.weights = shed == 0 ? weights : null;
    copy.id = id;
    copy.parentId = parentId;
    copy.rootId = rootId;
    copy.thread = thread;
    copy.start = since;
    copy.duration = now - since;
    copy.queued = queued;
    MoveTimes moved = move;
    copy.blocked = moved == null ? blocked : moved.blockedNanos();
    copy.held = held;
    copy.mode = mode;
    copy.phase = phase;
    copy.site = site;
    copy.endpoint = endpoint;
    copy.context = context;
    copy.extras = extras;
    return copy;
  }

  /** Those of these sinks that are given this span to keep. */
  int keeping(int sinks) {
    return sinks & activeSinks.keeping & ~shed;
  }

  SpanExtras ownExtras() {
    if (extras == SpanExtras.NONE) {
      extras = new SpanExtras();
    }
    return extras;
  }

  int weight(int sink) {
    return weights == null || sink < 0 ? 1 : weights[sink];
  }

  void setWeight(int sink, int weight) {
    if (weight != weight(sink)) {
      int[] changed = new int[activeSinks.guardedSinks.length];
      Arrays.setAll(changed, this::weight);
      changed[sink] = weight;
      weights = changed;
    }
  }

  /**
   * How many such spans this one stands for in a sink that sees it; {@link Sink#LOST} if none does.
   */
  public int weight(Sink viewer) {
    return weights == null ? 1 : weight(activeSinks.indexOf(viewer));
  }

  /** Whether any sink sees this span. */
  public boolean isRecorded() {
    return seen != 0;
  }

  /** Unique in this run of the agent, and positive if a sink that keeps spans sees it. */
  public long id() {
    return id;
  }

  /** The id of a delivery's publication or of a publication's delivery; 0 if the sink saw none. */
  public long parentId(Sink viewer) {
    return (parentSeen & bit(viewer)) == 0 ? 0 : parentId;
  }

  /** The id of the publication that started the causal tree, whether or not a sink saw that. */
  public long rootId() {
    return rootId;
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
    int index = activeSinks.indexOf(viewer);
    return index < 0 ? 0 : 1 << index;
  }

  boolean isSeenBy(Sink viewer) {
    return (seen & ~shed & bit(viewer)) != 0;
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

  public long threadId() {
    return threadId;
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

  /**
   * One in how many such deliveries is timed, if this one is. Else 0, and its duration means
   * nothing unless it is a stall. Only a {@link CountingSink} sees anything but 1.
   */
  public int period() {
    return period;
  }

  /** After how long the listener returned a result that was yet to come; -1 if it did not. */
  public long returnedNanos() {
    return extras.returned;
  }

  /** How long a moved delivery waited for its transaction to end. */
  public long heldNanos() {
    return held;
  }

  /** How long a moved delivery waited for a worker. */
  public long queuedNanos() {
    return queued;
  }

  /** How long the publisher waited for this delivery: for its call, or for room in its queue. */
  public long waitedNanos() {
    if (mode != Mode.SYNC) {
      return blocked;
    }
    return extras.returned < 0 ? duration : extras.returned;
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
  public @Nullable Phase phase() {
    return phase;
  }

  /** Where it was published, as {@code shop.Checkout#place:42}. Sampled at high rates. */
  public @Nullable String site() {
    return site;
  }

  /**
   * Finds the site of a publication that has none, if the calling thread is still in it. That is
   * slow.
   */
  public void findSite() {
    if (site == null && listener == null && runner == Thread.currentThread()) {
      site = CallSites.walk(parent);
    }
  }

  /**
   * The {@link Endpoints#current endpoint} that caused it, on whichever thread it runs. Known only
   * to sinks that want sites.
   */
  public @Nullable String endpoint() {
    return endpoint;
  }

  /** The id of the Spring context that published, or that owns the listener. */
  public @Nullable String context() {
    return context;
  }

  /** A remark for the reader, such as that a publication came before its listeners. */
  public @Nullable String note() {
    return extras.note;
  }

  /** Sets the remark, on the span's own thread and before it ends. */
  public void note(String remark) {
    ownExtras().note = remark;
  }

  /** False if it has no note, cycle, mark, late result, hidden listener or part in the outbox. */
  public boolean hasExtras() {
    return extras != SpanExtras.NONE;
  }

  public Set<Mark> marks() {
    return extras.marks;
  }

  /** Adds a mark, on the span's own thread and before it ends. */
  public void mark(Mark mark) {
    if (id != 0) {
      ownExtras().mark(mark);
    }
  }

  /** The listeners that a publication reached, and that this sink leaves out as the framework's. */
  public List<Hidden> hidden(Sink viewer) {
    return extras.hidden.isEmpty() || (activeSinks.withFramework & bit(viewer)) != 0
        ? List.of()
        : extras.hidden;
  }

  /** A publication's deliveries that went into the outbox. */
  public List<Stored> stored() {
    return extras.stored;
  }

  /** The row and attempt of a delivery from the outbox. */
  public @Nullable Redelivery redelivery() {
    return extras.redelivery;
  }

  /** The publication of a delivery from the outbox, if that was traced. */
  public @Nullable Origin origin() {
    return extras.origin;
  }

  /** The listeners that keep causing each other, on the publication where that became plain. */
  public List<String> cycle() {
    return extras.cycle;
  }
}
