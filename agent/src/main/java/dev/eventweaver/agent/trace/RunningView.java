package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One sink's view of the deliveries that have not ended. It reads what their threads write anyway,
 * and so costs them nothing until it asks for a stack. For one thread at a time.
 */
public final class RunningView {
  private static final long OVERDUE = 1_000_000_000;
  private static final long BETWEEN_LOOKS = OVERDUE / 4;

  /** Each stack pauses its thread, and on Java 17 all others. */
  private static final int MAX_STACKS = 200;

  private final Tracer tracer;
  private final Sink viewer;
  private final Selection selection;

  private IdentityHashMap<Span, Followed> followed = new IdentityHashMap<>();
  private @Nullable List<Followed> untracedDeliveries;
  private long lastLook;

  /** A delivery, from one look to the next. */
  private static final class Followed {
    final @Nullable Span span;
    final @Nullable UntracedDelivery untraced;
    @Nullable ListenerInfo listener;
    long since;
    boolean atLeast = true;
    long id;
    long due = OVERDUE;

    Followed(@Nullable Span span, @Nullable UntracedDelivery untraced, long now) {
      this.span = span;
      this.untraced = untraced;
      since = now;
    }
  }

  RunningView(Tracer tracer, Sink viewer, Selection selection) {
    this.tracer = tracer;
    this.viewer = viewer;
    this.selection = selection;
  }

  /** The run of the agent to which ids belong. */
  public String run() {
    return tracer.origins().run;
  }

  /** What has run for at least this long, the oldest first. */
  public List<RunningDelivery> running(long minNanos) {
    return look(minNanos, false);
  }

  /** What has run for a second, or twice as long as when it was last here. Cheap to ask often. */
  public List<RunningDelivery> overdue() {
    return untracedDeliveries != null && System.nanoTime() - lastLook < BETWEEN_LOOKS
        ? List.of()
        : look(OVERDUE, true);
  }

  private List<RunningDelivery> look(long minNanos, boolean onlyIfDue) {
    long now = System.nanoTime();
    lastLook = now;
    List<Followed> all = follow(now);
    all.sort(Comparator.comparingLong(each -> each.since - now));
    List<RunningDelivery> runningNow = new ArrayList<>();
    for (Followed each : all) {
      long age = now - each.since;
      if (age >= (onlyIfDue ? each.due : minNanos)) {
        each.due = onlyIfDue ? 2 * age : each.due;
        RunningDelivery inProgress =
            each.span != null
                ? describe(each, each.span, now, runningNow.size() < MAX_STACKS)
                : describeUntraced(each, now);
        if (inProgress != null) {
          runningNow.add(inProgress);
        }
      }
    }
    return runningNow;
  }

  private List<Followed> follow(long now) {
    if (untracedDeliveries == null) {
      untracedDeliveries = new ArrayList<>();
      for (UntracedDelivery untraced : UntracedDelivery.search()) {
        untracedDeliveries.add(new Followed(null, untraced, now));
      }
    }
    IdentityHashMap<Span, Followed> before = followed;
    followed = new IdentityHashMap<>();
    for (Span span : tracer.openSpans.unfinished()) {
      ListenerInfo listener = span.listener;
      if (listener != null && shows(span, listener)) {
        Followed known = before.get(span);
        if (known == null) {
          known = new Followed(span, null, now);
          known.listener = listener;
          known.id = span.id;
          known.atLeast = !span.isSeenBy(viewer) && span.id == 0;
          known.since = known.atLeast ? now : span.start;
        }
        followed.put(span, known);
      }
    }
    List<Followed> all = new ArrayList<>(untracedDeliveries);
    all.addAll(followed.values());
    return all;
  }

  /** A hidden listener shows too where it holds up a publication that does. */
  private boolean shows(Span delivery, ListenerInfo listener) {
    Span publication = delivery.parent;
    return delivery.isSeenBy(viewer)
        || selection.includes(delivery.event, listener)
        || (listener.framework()
            && publication != null
            && !publication.framework
            && publication.running == delivery
            && publication.isSeenBy(viewer));
  }

  private @Nullable RunningDelivery describe(
      Followed known, Span span, long now, boolean withStack) {
    ListenerInfo listener = known.listener;
    Thread thread = span.runningOn();
    if (listener == null || (thread == null && span.extras.listing == null)) {
      return null;
    }
    Span copy = span.soFar(known.since, now);
    copy.listener = listener;
    identify(copy, known, thread);
    Span parent = span.parent;
    boolean open = parent != null && copy.parentId(viewer) != 0 && parent.runner != null;
    Span publication = parent != null && open ? parent.soFar(parent.start, now) : null;
    RunningDelivery inProgress =
        new RunningDelivery(copy, listener, publication, known.atLeast, null, List.of(), null);
    if (thread == null || !withStack) {
      return inProgress;
    }
    inProgress = inProgress.with(thread.getState(), stackOf(thread));
    return thread.equals(span.runningOn()) ? inProgress : null;
  }

  private @Nullable RunningDelivery describeUntraced(Followed known, long now) {
    UntracedDelivery untraced = known.untraced;
    Thread thread = untraced == null ? null : untraced.thread.get();
    if (untraced != null && thread != null && known.listener == null) {
      known.listener =
          untraced.isStillIn(stackOf(thread)) ? untraced.identify(tracer.listeners()) : null;
    }
    ListenerInfo listener = known.listener;
    if (untraced != null && thread != null && listener != null && !isTraced(listener, thread)) {
      Thread.State state = thread.getState();
      StackTraceElement[] frames = stackOf(thread);
      List<String> events = listener.eventClasses();
      String event = events.size() == 1 ? events.get(0) : "";
      if (untraced.isStillIn(frames) && selection.includes(event, listener)) {
        Span copy = new Span(ActiveSinks.NONE, event, listener, 0).soFar(known.since, now);
        copy.mode = listener.async() ? Span.Mode.ASYNC : Span.Mode.SYNC;
        identify(copy, known, thread);
        return new RunningDelivery(copy, listener, null, true, null, List.of(), null)
            .with(state, frames);
      }
    }
    if (untracedDeliveries != null) {
      untracedDeliveries.remove(known);
    }
    return null;
  }

  private boolean isTraced(ListenerInfo listener, Thread thread) {
    return followed.values().stream()
        .anyMatch(
            each ->
                each.span != null
                    && each.listener != null
                    && each.listener.name().equals(listener.name())
                    && thread.equals(each.span.runningOn()));
  }

  /** Gives a copy the id and thread that a span has only if a sink may keep it. */
  private void identify(Span copy, Followed known, @Nullable Thread thread) {
    known.id = known.id == 0 ? tracer.nextId() : known.id;
    copy.id = known.id;
    copy.rootId = copy.rootId == 0 ? known.id : copy.rootId;
    if (thread != null) {
      copy.thread = Tracer.nameOf(thread);
    }
  }

  private static StackTraceElement[] stackOf(Thread thread) {
    try {
      return thread.getStackTrace();
    } catch (SecurityException forbidden) {
      return new StackTraceElement[0];
    }
  }
}
