package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What few spans have. It is kept apart, because each field of a span costs every publication. */
final class SpanExtras {
  /** Read, and never written. */
  static final SpanExtras NONE = new SpanExtras();

  /** A hidden listener that takes every event is worth a mention only if it takes this long too. */
  private static final long NOTABLE_NANOS = 10_000_000;

  private static final Set<String> EVERY_EVENT =
      Set.of(
          "java.lang.Object",
          "org.springframework.context.ApplicationEvent",
          "dev.eventweaver.ApplicationEvent");

  @Nullable String note;
  List<String> cycle = List.of();
  Set<Span.Mark> marks = Set.of();
  List<Span.Hidden> hidden = List.of();
  List<Span.Stored> stored = List.of();
  @Nullable Redelivery redelivery;
  @Nullable Origin origin;

  /** After how long the listener returned a result that was yet to come, or -1. */
  volatile long returned = -1;

  /** While it waits for that result: its entry in {@link OpenSpans}. */
  volatile @Nullable Reference<?> listing;

  void mark(Span.Mark mark) {
    Set<Span.Mark> more = EnumSet.of(mark);
    more.addAll(marks);
    marks = more;
  }

  void store(Span.Stored delivery) {
    stored = plus(stored, delivery);
  }

  static boolean isNotable(ListenerInfo hidden, long nanos) {
    return nanos >= NOTABLE_NANOS || !EVERY_EVENT.containsAll(hidden.events());
  }

  /** Lists a hidden listener, or adds to its time. */
  void hide(ListenerInfo listener, long nanos) {
    for (int i = 0; i < hidden.size(); i++) {
      if (hidden.get(i).listener().equals(listener.name())) {
        hidden.set(i, new Span.Hidden(listener.name(), hidden.get(i).nanos() + nanos));
        return;
      }
    }
    hidden = plus(hidden, new Span.Hidden(listener.name(), nanos));
  }

  /** A copy, since a look at a running span may be reading the old list. */
  private static <T> List<T> plus(List<T> list, T item) {
    List<T> more = new ArrayList<>(list);
    more.add(item);
    return more;
  }
}
