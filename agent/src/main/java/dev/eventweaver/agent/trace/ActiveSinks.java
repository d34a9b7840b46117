package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.CountingSink.Counter;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The sinks that are on at one time, and which spans each of them sees. A set of sinks is an int
 * with a bit for each, so that the usual answer takes no loop.
 */
final class ActiveSinks {

  static final ActiveSinks NONE = new ActiveSinks(new GuardedSink[0]);

  // A delivery may be a program's main loop. What that publishes cannot wait for the next causal
  // tree, to be seen by a sink that is this old, or thinned once it has published this much.
  private static final long SETTLED_NANOS = 1_000_000_000;
  private static final int MANY = 1_000;

  final GuardedSink[] guardedSinks;

  /** The sinks that only count, and the others, which may keep a span after its end. */
  final int counting;

  final int keeping;
  final int expecting;
  final int withFramework;
  private final int filtered;

  ActiveSinks(GuardedSink[] guardedSinks) {
    this.guardedSinks = guardedSinks;
    counting = those(guarded -> guarded.sink instanceof CountingSink);
    keeping = those(guarded -> !(guarded.sink instanceof CountingSink));
    expecting = those(guarded -> guarded.sink.wantsExpectations());
    withFramework = those(guarded -> guarded.selection.framework());
    filtered = those(guarded -> !guarded.selection.filters().isEmpty());
  }

  private int those(Predicate<GuardedSink> test) {
    int set = 0;
    for (int i = 0; i < guardedSinks.length; i++) {
      set |= test.test(guardedSinks[i]) ? 1 << i : 0;
    }
    return set;
  }

  /** The place of a sink, or -1 if it is not here. */
  int indexOf(Sink sink) {
    for (int i = 0; i < guardedSinks.length; i++) {
      if (guardedSinks[i].sink == sink) {
        return i;
      }
    }
    return -1;
  }

  /** Adds the sinks whose filters match to those that matched a cause. */
  int match(int inherited, String event, @Nullable ListenerInfo listener) {
    int matched = inherited | ~filtered;
    for (int rest = ~matched; rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      matched |= guardedSinks[i].selection.matches(event, listener) ? 1 << i : 0;
    }
    return matched;
  }

  /** Those of these sinks that show an event or listener of this kind. */
  int showing(int sinks, boolean framework) {
    return framework ? sinks & withFramework : sinks;
  }

  /** Decides which sinks follow the tree that begins with this span. */
  void admit(Span root) {
    root.sampled = counting;
    for (int rest = keeping; rest != 0; rest &= rest - 1) {
      admit(root, Integer.numberOfTrailingZeros(rest));
    }
  }

  private void admit(Span root, int sink) {
    double sample = guardedSinks[sink].selection.sample();
    if (sample >= 1 || ThreadLocalRandom.current().nextDouble() < sample) {
      root.sampled |= 1 << sink;
      weigh(root, sink);
    }
  }

  private void weigh(Span top, int sink) {
    int weight = guardedSinks[sink].weigh(top);
    top.shed = weight > 0 ? top.shed & ~(1 << sink) : top.shed | 1 << sink;
    top.setWeight(sink, weight == Sink.THINNED ? 1 : weight);
  }

  /** Gives a span the sinks of its cause, as far as they are still on. */
  void inherit(Span span, Span cause) {
    if (cause.activeSinks == this) {
      span.sampled = cause.sampled;
      span.shed = cause.shed;
      span.matched = cause.matched;
      span.parentSeen = cause.seen;
      span.weights = cause.weights;
      return;
    }
    span.sampled = counting;
    for (int i = 0; i < guardedSinks.length; i++) {
      int old = cause.activeSinks.indexOf(guardedSinks[i].sink);
      if (old >= 0) {
        span.sampled |= (cause.sampled >>> old & 1) << i;
        span.shed |= (cause.shed >>> old & 1) << i;
        span.matched |= (cause.matched >>> old & 1) << i;
        span.parentSeen |= (cause.seen >>> old & 1) << i;
        span.setWeight(i, cause.weight(old));
      }
    }
  }

  /** Treats what a main loop publishes as a tree of its own. */
  void reconsider(Span publication, Span cause) {
    boolean looping = cause.published == MANY;
    cause.published += looping ? 0 : 1;
    for (int rest = keeping; rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      if (cause.activeSinks != this && cause.activeSinks.indexOf(guardedSinks[i].sink) < 0) {
        if (publication.start - guardedSinks[i].since > SETTLED_NANOS) {
          admit(publication, i);
        }
      } else if ((publication.sampled & 1 << i) != 0 && looping) {
        publication.parentSeen &= ~(publication.shed & 1 << i);
        weigh(publication, i);
      }
    }
  }

  /** Tells the sinks that had no room for a span's tree of its end. */
  void miss(Span span) {
    for (int rest = span.seen & span.shed; rest != 0; rest &= rest - 1) {
      guardedSinks[Integer.numberOfTrailingZeros(rest)].miss(span);
    }
  }

  /** What counts a listener's deliveries for these counting sinks, of which there must be one. */
  Counter counter(int sinks, ListenerInfo listener) {
    Counter first = guardedSinks[Integer.numberOfTrailingZeros(sinks)].counter(listener);
    int rest = sinks & (sinks - 1);
    return rest == 0 ? first : new Both(first, counter(rest, listener));
  }

  private record Both(Counter one, Counter other) implements Counter {
    @Override
    public int period(Span delivery) {
      return Math.min(one.period(delivery), other.period(delivery));
    }

    @Override
    public void add(Span delivery) {
      one.add(delivery);
      other.add(delivery);
    }
  }
}
