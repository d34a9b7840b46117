package dev.eventweaver.agent.trace;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Starts and ends spans, tracks the one that each thread is in, and offers them to the sinks. */
public final class Tracer {
  private static final Outlet[] NONE = {};

  /**
   * A chain of causes forgets its past after this many publications, and is checked for a cycle.
   */
  private static final int CHAIN = 64;

  private static final int CYCLE_ROUNDS = 4;

  private final Demand demand;
  private final PerThread<Span> current = new PerThread<>();
  private final AtomicLong ids = new AtomicLong();
  private final CallSites sites = new CallSites();
  private final long epochOffset =
      ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()) - System.nanoTime();
  private volatile Outlet[] outlets = NONE;

  public Tracer(Demand demand) {
    this.demand = demand;
  }

  /** Turns a sink on, from the next causal tree. */
  public synchronized void add(Sink sink, Selection selection) {
    if (outlets.length == Integer.SIZE) {
      throw new IllegalStateException(
          "32 traces and viewers are on already. End one of them first.");
    }
    Outlet[] grown = Arrays.copyOf(outlets, outlets.length + 1);
    grown[outlets.length] = new Outlet(sink, selection);
    if (sink.wantsSites()) {
      CallSites.warmUp();
    }
    outlets = grown;
    demand.set(this, true);
  }

  /** Turns a sink off and stops it. Does nothing if it is not on. */
  public void remove(Sink sink) {
    Outlet[] before;
    synchronized (this) {
      before = outlets;
      outlets = Arrays.stream(before).filter(outlet -> outlet.sink != sink).toArray(Outlet[]::new);
      demand.set(this, outlets.length > 0);
    }
    Arrays.stream(before).filter(outlet -> outlet.sink == sink).forEach(Outlet::stop);
  }

  /** Whether any sink is on. */
  public boolean isOn() {
    return outlets.length > 0;
  }

  /** Tells the sinks which listeners exist. */
  public void announce(List<ListenerInfo> listeners) {
    for (Outlet outlet : outlets) {
      outlet.announce(listeners);
    }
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
    Span cause = current.get();
    while (cause != null && cause.listener == null) {
      cause = cause.running != null ? cause.running : cause.enclosing;
    }
    Span span = cause == null ? root(event) : child(cause, event, null, cause.depth + 1);
    span.context = context;
    if (cause != null && span.depth % CHAIN == 0) {
      if (span.depth == CHAIN && span.outlets.length > 0) {
        span.cycle = cause.repeatingListeners(CYCLE_ROUNDS);
      }
      span.parent = null;
    }
    stamp(span, null);
    reveal(span, select(span, framework));
    span.enclosing = current.swap(span);
    span.publisher = Thread.currentThread();
    return span;
  }

  /**
   * Notes, on the publishing thread, that a publication reaches a listener. A sink that selects the
   * delivery needs the publication too, and that may have ended before the listener runs.
   */
  public void expect(Span publication, ListenerInfo listener) {
    if (publication.seen != publication.sampled) {
      Span probe = child(publication, publication.event, listener, publication.depth);
      reveal(publication, select(probe, listener.framework()) & ~publication.seen);
    }
    for (int i = 0; i < publication.outlets.length; i++) {
      Outlet outlet = publication.outlets[i];
      if (outlet.wantsExpectations && (publication.seen & (1 << i)) != 0) {
        Span probe = child(publication, publication.event, listener, publication.depth);
        if ((select(probe, listener.framework()) & (1 << i)) != 0) {
          outlet.expect(publication, listener);
        }
      }
    }
  }

  /** Starts a delivery on the thread where the listener runs, which must {@link #end} it. */
  public Span deliver(Span publication, ListenerInfo listener, @Nullable String phase) {
    Span span = delivery(publication, listener);
    span.phase = phase;
    return start(span);
  }

  /** Starts a delivery that a rule moved. */
  public Span deliverMoved(
      Span publication, ListenerInfo listener, @Nullable String phase, Move move) {
    Span span = delivery(publication, listener);
    span.phase = phase;
    span.mode = move.mode();
    span.queued = span.outlets.length == 0 ? 0 : span.start - move.queuedAt();
    span.held = move.heldNanos();
    span.blocked = move.blockedNanos();
    return start(span);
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

  /** Ends a span on the thread that started it. */
  public void end(Span span, @Nullable Throwable failure) {
    if (span.parent != null && span.parent.running == span) {
      span.parent.running = null;
    } else {
      current.swap(span.enclosing);
      span.enclosing = null;
      span.publisher = null;
    }
    if (span.seen == 0) {
      return;
    }
    span.duration = System.nanoTime() - span.start;
    if (failure != null) {
      span.outcome = Span.Outcome.FAILED;
      span.detail = Text.describe(failure);
    }
    for (int i = span.outlets.length - 1; i >= 0; i--) {
      if ((span.seen & (1 << i)) != 0) {
        span.outlets[i].close(span);
      }
    }
  }

  private Span root(String event) {
    Span span = new Span(outlets, event, null, 0);
    for (int i = 0; i < span.outlets.length; i++) {
      double sample = span.outlets[i].selection.sample();
      if (sample >= 1 || ThreadLocalRandom.current().nextDouble() < sample) {
        span.sampled |= 1 << i;
      }
    }
    return span;
  }

  private static Span child(Span parent, String event, @Nullable ListenerInfo listener, int depth) {
    Span span = new Span(parent.outlets, event, listener, depth);
    span.parent = parent;
    span.parentId = parent.id;
    span.parentSeen = parent.seen;
    span.root = parent.root;
    span.sampled = parent.sampled;
    span.matched = parent.matched;
    return span;
  }

  private Span delivery(Span publication, ListenerInfo listener) {
    Span span = child(publication, publication.event, listener, publication.depth);
    stamp(span, publication.publisher == Thread.currentThread() ? publication : null);
    span.mode = span.threadId == publication.threadId ? Span.Mode.SYNC : Span.Mode.ASYNC;
    span.context = publication.context == null ? null : listener.owner();
    return span;
  }

  private Span start(Span delivery) {
    reveal(
        delivery,
        select(delivery, requireNonNull(delivery.listener).framework()) & delivery.parentSeen);
    Span publication = requireNonNull(delivery.parent);
    if (publication.publisher == Thread.currentThread() && publication.running == null) {
      publication.running = delivery;
    } else {
      delivery.enclosing = current.swap(delivery);
    }
    return delivery;
  }

  @SuppressWarnings("deprecation") // Thread.threadId needs Java 19.
  private void stamp(Span span, @Nullable Span onSameThread) {
    if (span.outlets.length > 0) {
      Thread thread = Thread.currentThread();
      span.threadId = thread.getId();
      span.thread =
          onSameThread != null
              ? onSameThread.thread
              : thread.getName().isEmpty() ? "#" + span.threadId : thread.getName();
      span.id = ids.incrementAndGet();
      span.start = System.nanoTime();
    }
  }

  /** The outlets that select a span. A filter's match is inherited by all that the span causes. */
  private static int select(Span span, boolean framework) {
    int selected = 0;
    for (int i = 0; i < span.outlets.length; i++) {
      Selection selection = span.outlets[i].selection;
      if ((span.matched & (1 << i)) == 0 && selection.matches(span.event, span.listener)) {
        span.matched |= 1 << i;
      }
      if (!framework || selection.framework()) {
        selected |= 1 << i;
      }
    }
    return selected & span.matched & span.sampled;
  }

  private void reveal(Span span, int toOutlets) {
    span.seen |= toOutlets;
    for (int i = 0; i < span.outlets.length; i++) {
      if ((toOutlets & (1 << i)) != 0) {
        Outlet outlet = span.outlets[i];
        if (outlet.wantsSites && span.listener == null && span.site == null) {
          span.site = sites.find(span);
        }
        Object state = outlet.open(span);
        if (state != null) {
          if (span.states == null) {
            span.states = new Object[span.outlets.length];
          }
          span.states[i] = state;
        }
      }
    }
  }
}
