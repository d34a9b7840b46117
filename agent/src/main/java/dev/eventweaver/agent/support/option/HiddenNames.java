package dev.eventweaver.agent.support.option;

import dev.eventweaver.agent.support.model.Glob;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The listeners and events that {@code hide=} counts as the framework's own. */
public final class HiddenNames {
  /** Generated classes can bring names without end. */
  private static final int MAX_CACHED = 10_000;

  private final Supplier<Options> options;
  private final Runnable widened;
  private volatile @Nullable View view;

  private record View(Options options, List<Glob> patterns, Map<String, Boolean> byName) {}

  /** The callback runs when it is found that a later attach has added patterns. */
  public HiddenNames(Supplier<Options> options, Runnable widened) {
    this.options = options;
    this.widened = widened;
  }

  public boolean covers(ListenerInfo listener) {
    return covers(listener.name()) || covers(listener.className());
  }

  /** By the name of a listener, or of a listener's or event's class. */
  public boolean covers(String name) {
    View current = current();
    if (current.patterns.isEmpty()) {
      return false;
    }
    Boolean covered = current.byName.get(name);
    if (covered == null) {
      covered = current.patterns.stream().anyMatch(pattern -> pattern.matches(name));
      if (current.byName.size() < MAX_CACHED) {
        current.byName.put(name, covered);
      }
    }
    return covered;
  }

  /**
   * For a publication about which this is not asked: it must find a later attach's patterns too.
   */
  public void catchUp() {
    current();
  }

  private View current() {
    View known = view;
    Options latest = options.get();
    if (known != null && known.options == latest) {
      return known;
    }
    View made = new View(latest, latest.patterns(Key.HIDE), new ConcurrentHashMap<>());
    view = made;
    if (known != null && made.patterns.size() > known.patterns.size()) {
      widened.run();
    }
    return made;
  }
}
