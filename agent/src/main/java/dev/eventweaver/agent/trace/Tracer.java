package dev.eventweaver.agent.trace;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import java.lang.ref.Reference;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Starts and ends spans, tracks the one that each thread is in, and offers them to the sinks.
 *
 * <p>A span that a sink may keep has an id and exact times. An inline delivery that none keeps is
 * left to {@link CountedDeliveries}.
 */
public final class Tracer {
  /**
   * A chain of causes forgets its past after this many publications, and is checked for a cycle.
   */
  private static final int CHAIN = 64;

  private static final int CYCLE_ROUNDS = 4;

  final OpenSpans openSpans = new OpenSpans();

  private final OutboxLinks origins = new OutboxLinks(this);
  private final Endpoints endpoints = new Endpoints();
  private final SinkRegistry registry;
  private final Supplier<List<ListenerInfo>> listeners;
  private final AtomicLong ids = new AtomicLong();
  private final CallSites sites = new CallSites();
  private final CoarseClock clock = new CoarseClock();
  private final CountedDeliveries counted = new CountedDeliveries(clock);

  private final long epochOffset =
      ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()) - System.nanoTime();

  public Tracer(Demand demand) {
    this(demand, List::of);
  }

  /** The listeners are asked for only to name one that began to run before any sink was on. */
  public Tracer(Demand demand, Supplier<List<ListenerInfo>> listeners) {
    registry = new SinkRegistry(this, demand, clock);
    this.listeners = listeners;
  }

  public SinkRegistry sinks() {
    return registry;
  }

  public OutboxLinks origins() {
    return origins;
  }

  public Endpoints endpoints() {
    return endpoints;
  }

  /** Converts a span's start to nanoseconds since 1970. */
  public long epochNanos(long nanoTime) {
    return nanoTime + epochOffset;
  }

  /**
   * Starts a publication on the calling thread, which must {@link #end} it.
   *
   * @param framework whether the event is the framework's own
   * @param context the id of the publishing Spring context
   */
  public Span publish(String event, boolean framework, @Nullable String context) {
    @Nullable Object[] cell = openSpans.cell();
    Span cause = OpenSpans.delivery(cell);
    ActiveSinks sinks = registry.activeSinks;
    Span span = new Span(sinks, event, null, cause == null ? 0 : cause.depth + 1);
    span.framework = framework;
    span.context = context;
    span.threadId = idOf(Thread.currentThread());
    if (sinks.guardedSinks.length > 0) {
      span.start = clock.exactly(span);
    }
    if (cause == null) {
      sinks.admit(span);
    } else {
      descend(span, cause);
    }
    if (span.keeping(span.sampled) != 0) {
      identify(span, nameOf(Thread.currentThread()));
    }
    span.matched = sinks.match(span.matched, event, null);
    show(span, sinks.showing(span.matched & span.sampled, framework));
    openSpans.enter(span, cell);
    return span;
  }

  private static void descend(Span publication, Span cause) {
    publication.follow(cause);
    publication.activeSinks.reconsider(publication, cause);
    if (publication.depth % CHAIN == 0) {
      if (publication.depth == CHAIN && publication.sampled != 0) {
        publication.ownExtras().cycle = Cycles.repeating(cause, CYCLE_ROUNDS);
      }
      publication.parent = null;
    }
  }

  /**
   * Notes, on the publishing thread, that a publication reaches a listener. A sink that selects the
   * delivery needs the publication too, and that may have ended before the listener runs.
   */
  public void expect(Span publication, ListenerInfo listener) {
    ActiveSinks sinks = publication.activeSinks;
    if (publication.seen == publication.sampled
        && (publication.seen & sinks.expecting) == 0
        && !listener.framework()) {
      return;
    }
    int matched = sinks.match(publication.matched, publication.event, listener);
    int selected = sinks.showing(matched & publication.sampled, listener.framework());
    show(publication, selected & ~publication.seen);
    for (int rest = publication.keeping(selected) & sinks.expecting; rest != 0; rest &= rest - 1) {
      sinks.guardedSinks[Integer.numberOfTrailingZeros(rest)].expect(publication, listener);
    }
    noteIfHidden(publication, listener, 0);
  }

  /** Else an event of the application's that only the framework hears would look unheard. */
  private static void noteIfHidden(Span publication, ListenerInfo listener, long nanos) {
    if (listener.framework()
        && !publication.framework
        && publication.id != 0
        && publication.runner == Thread.currentThread()
        && SpanExtras.isNotable(listener, nanos)) {
      publication.ownExtras().hide(listener, nanos);
    }
  }

  /** Starts a delivery on the thread where the listener runs, which must {@link #end} it. */
  public Span deliver(Span publication, ListenerInfo listener, @Nullable Phase phase) {
    if (CountedDeliveries.suits(publication)) {
      return counted.begin(publication, listener, phase);
    }
    Span span = delivery(publication, listener, phase);
    span.mode = span.threadId == publication.threadId ? Span.Mode.SYNC : Span.Mode.ASYNC;
    return start(span, listener);
  }

  /** Starts a delivery that a rule moved. */
  public Span deliverMoved(
      Span publication, ListenerInfo listener, @Nullable Phase phase, MoveTimes move) {
    Span span = delivery(publication, listener, phase);
    span.mode = move.mode();
    if (publication.isRecorded()) {
      span.queued = span.start - move.queuedAt();
      span.held = move.heldNanos();
      span.move = move;
    }
    return start(span, listener);
  }

  Span delivery(Span publication, ListenerInfo listener, @Nullable Phase phase) {
    Span span = new Span(registry.activeSinks, publication.event, listener, publication.depth);
    span.follow(publication);
    span.threadId = idOf(Thread.currentThread());
    span.phase = phase;
    span.context = publication.context == null ? null : listener.owner();
    if (span.sampled != 0) {
      span.start = System.nanoTime();
    }
    return span;
  }

  Span start(Span delivery, ListenerInfo listener) {
    ActiveSinks sinks = delivery.activeSinks;
    Span publication = delivery.parent;
    boolean onPublisher = publication != null && publication.runner == Thread.currentThread();
    if (delivery.keeping(delivery.sampled) != 0) {
      identify(
          delivery,
          onPublisher ? requireNonNull(publication).thread : nameOf(Thread.currentThread()));
    }
    delivery.period = 1;
    delivery.matched = sinks.match(delivery.matched, delivery.event, listener);
    int wanted = delivery.matched & delivery.sampled & (delivery.parentSeen | sinks.counting);
    show(delivery, sinks.showing(wanted, listener.framework()));
    if (publication != null && onPublisher && publication.running == null) {
      publication.running = delivery;
    } else {
      openSpans.enter(delivery, openSpans.cell());
    }
    return delivery;
  }

  /** Records a delivery that did not take place. */
  public void skip(Span publication, ListenerInfo listener, String reason) {
    if (publication.seen != 0) {
      skip(deliver(publication, listener, listener.phase()), reason);
    }
  }

  /** Ends a started delivery whose listener turned out not to run. */
  public void skip(Span delivery, String reason) {
    delivery.outcome = Span.Outcome.SKIPPED;
    delivery.detail = reason;
    end(delivery, null);
  }

  /**
   * Takes a delivery off the calling thread, because its listener returned a result that is yet to
   * come. Any thread may {@link #end} it then.
   */
  public void leave(Span delivery) {
    delivery.countedOnly = false;
    exit(delivery);
    if ((delivery.seen & ~delivery.shed) == 0) {
      return;
    }
    delivery.thread = nameOf(Thread.currentThread());
    delivery.period = 1;
    SpanExtras extras = delivery.ownExtras();
    extras.returned = System.nanoTime() - delivery.start;
    extras.listing = openSpans.list(delivery);
    for (int rest = delivery.keeping(delivery.seen); rest != 0; rest &= rest - 1) {
      delivery.activeSinks.guardedSinks[Integer.numberOfTrailingZeros(rest)].leave(delivery);
    }
  }

  /** Ends a span, on the thread that started it unless it has left that. */
  public void end(Span span, @Nullable Throwable failure) {
    if (span.countedOnly && failure == null) {
      counted.end(span);
    } else {
      endInFull(span, failure);
    }
  }

  private void endInFull(Span span, @Nullable Throwable failure) {
    exit(span);
    ActiveSinks sinks = span.activeSinks;
    sinks.miss(span);
    int counting = span.listener == null ? 0 : span.seen & sinks.counting;
    int keeping = span.keeping(span.seen);
    if ((counting | keeping) == 0 && span.id == 0) {
      return;
    }
    span.duration = System.nanoTime() - span.start;
    if (failure != null) {
      span.outcome = Span.Outcome.FAILED;
      span.detail = span.id == 0 ? null : Text.describe(failure);
    }
    if (span.id != 0 || span.hasExtras()) {
      settle(span);
    }
    // In reverse, so that what the sinks opened on the thread is closed in nested order.
    for (int rest = keeping; rest != 0; rest ^= Integer.highestOneBit(rest)) {
      sinks.guardedSinks[31 - Integer.numberOfLeadingZeros(rest)].close(span);
    }
    if (counting != 0) {
      sinks.counter(counting, requireNonNull(span.listener)).add(span);
    }
  }

  private void exit(Span span) {
    openSpans.exit(span);
    MoveTimes move = span.move;
    if (move != null) {
      span.move = null;
      span.blocked = move.blockedNanos();
    }
  }

  private void settle(Span span) {
    Reference<?> listing = span.extras.listing;
    if (listing != null) {
      span.extras.listing = null;
      openSpans.unlist(listing);
    } else if (span.listener != null && span.parent != null && span.mode == Span.Mode.SYNC) {
      noteIfHidden(span.parent, span.listener, span.duration);
    }
  }

  private void identify(Span span, String thread) {
    span.id = nextId();
    span.rootId = span.rootId == 0 ? span.id : span.rootId;
    span.thread = thread;
  }

  private void show(Span span, int toSinks) {
    span.seen |= toSinks;
    for (int rest = span.keeping(toSinks); rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      GuardedSink guarded = span.activeSinks.guardedSinks[i];
      if (guarded.wantsSites && span.listener == null && span.site == null) {
        span.endpoint = span.endpoint != null ? span.endpoint : endpoints.of(span);
        sites.describe(span);
      }
      Object state = guarded.open(span);
      if (state != null) {
        if (span.states == null) {
          span.states = new Object[span.activeSinks.guardedSinks.length];
        }
        span.states[i] = state;
      }
    }
  }

  long nextId() {
    return ids.incrementAndGet();
  }

  List<ListenerInfo> listeners() {
    return listeners.get();
  }

  static String nameOf(Thread thread) {
    return thread.getName().isEmpty() ? "#" + idOf(thread) : thread.getName();
  }

  @SuppressWarnings("deprecation") // Thread.threadId needs Java 19.
  static long idOf(Thread thread) {
    return thread.getId();
  }
}
