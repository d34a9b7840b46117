package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A sink that is on, behind the guard that keeps its faults from the application. */
final class GuardedSink {
  final Sink sink;
  final Selection selection;
  final boolean wantsSites;
  final long since = System.nanoTime();
  private volatile boolean broken;

  GuardedSink(Sink sink, Selection selection) {
    this.sink = sink;
    this.selection = selection;
    wantsSites = sink.wantsSites();
  }

  void begin(RunningView runningView) {
    try {
      sink.begin(runningView);
    } catch (Throwable fault) {
      fail(fault);
    }
  }

  int weigh(Span top) {
    try {
      return broken ? Sink.THINNED : sink.weigh(top);
    } catch (Throwable fault) {
      fail(fault);
      return Sink.THINNED;
    }
  }

  CountingSink.Counter counter(ListenerInfo listener) {
    try {
      if (!broken) {
        return ((CountingSink) sink).counter(listener);
      }
    } catch (Throwable fault) {
      fail(fault);
    }
    return delivery -> {};
  }

  @Nullable Object open(Span span) {
    try {
      return broken ? null : sink.open(span);
    } catch (Throwable fault) {
      fail(fault);
      return null;
    }
  }

  void expect(Span publication, ListenerInfo listener) {
    try {
      if (!broken) {
        sink.expect(publication, listener);
      }
    } catch (Throwable fault) {
      fail(fault);
    }
  }

  void miss(Span span) {
    try {
      sink.miss(span);
    } catch (Throwable fault) {
      fail(fault);
    }
  }

  void leave(Span delivery) {
    try {
      if (!broken) {
        sink.leave(delivery);
      }
    } catch (Throwable fault) {
      fail(fault);
    }
  }

  void close(Span span) {
    try {
      if (!broken) {
        sink.close(span);
      }
    } catch (Throwable fault) {
      fail(fault);
    }
  }

  @Nullable String traceparent(Span publication) {
    try {
      return broken ? null : sink.traceparent(publication);
    } catch (Throwable fault) {
      fail(fault);
      return null;
    }
  }

  void record(String type, Map<String, ?> fields) {
    try {
      sink.record(type, fields);
    } catch (Throwable fault) {
      fail(fault);
    }
  }

  void announce(List<ListenerInfo> listeners) {
    try {
      sink.announce(
          listeners.stream().filter(each -> selection.framework() || !each.framework()).toList());
    } catch (Throwable fault) {
      fail(fault);
    }
  }

  void stop() {
    try {
      sink.stop();
    } catch (Throwable fault) {
      fail(fault);
    }
  }

  private void fail(Throwable fault) {
    if (!(fault instanceof StackOverflowError)) {
      broken = true;
      Log.fault("tracing to " + sink.getClass().getSimpleName() + ", which is now off", fault);
    }
  }
}
