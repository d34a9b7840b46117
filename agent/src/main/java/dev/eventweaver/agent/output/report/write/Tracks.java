package dev.eventweaver.agent.output.report.write;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * Gives each span a track on which it nests, as Perfetto drops what overlaps. A thread's spans do
 * nest, and come in the order of their ends. But threads may share a name, and a record may come
 * late: such a span goes to a further track of that name.
 */
final class Tracks {
  /** Virtual threads bring names without end. A forgotten one only gets a second track. */
  private static final int MAX_NAMES = 10_000;

  private static final int MAX_PER_NAME = 256;
  private static final int MAX_STRETCHES = 100;

  /** Hears of each new track. */
  interface Naming {
    void name(int track, String name) throws IOException;
  }

  /** The time from the first to the last of some spans with one parent. */
  private record Stretch(long parent, long start, long end) {}

  /**
   * Its stretches are in order and apart, and cover all its spans. So a span that lies after some
   * and around all the others nests with every span there.
   */
  private static final class Track {
    final int number;
    final Deque<Stretch> stretches = new ArrayDeque<>(2);
    long root;

    Track(int number) {
      this.number = number;
    }

    boolean takes(long start, long end) {
      for (Iterator<Stretch> earlier = stretches.descendingIterator(); earlier.hasNext(); ) {
        Stretch stretch = earlier.next();
        if (stretch.end <= start) {
          return true;
        }
        if (stretch.start < start || stretch.end > end) {
          return false;
        }
      }
      return true;
    }

    void add(long parent, long start, long end) {
      while (!stretches.isEmpty() && stretches.getLast().end > start) {
        stretches.removeLast();
      }
      boolean sibling = !stretches.isEmpty() && stretches.getLast().parent == parent;
      stretches.add(new Stretch(parent, sibling ? stretches.removeLast().start : start, end));
      if (stretches.size() > MAX_STRETCHES) {
        long first = stretches.removeFirst().start;
        stretches.addFirst(new Stretch(-1, first, stretches.removeFirst().end));
      }
    }
  }

  private final Naming naming;
  private final Map<String, List<Track>> byName = new HashMap<>();
  private int lastNumber;

  Tracks(Naming naming) {
    this.naming = naming;
  }

  /** The track for a span of a causal tree. It prefers the one that this tree was last on. */
  int place(String thread, long root, long parent, long start, long duration) throws IOException {
    if (byName.size() == MAX_NAMES && !byName.containsKey(thread)) {
      byName.clear();
    }
    List<Track> tracks = byName.computeIfAbsent(thread, unused -> new ArrayList<>(1));
    Track chosen = null;
    for (Track track : tracks) {
      if ((chosen == null || (track.root == root && chosen.root != root))
          && (duration == 0 || track.takes(start, start + duration))) {
        chosen = track;
      }
    }
    if (chosen == null) {
      if (tracks.size() == MAX_PER_NAME) {
        tracks.remove(0);
      }
      chosen = new Track(++lastNumber);
      tracks.add(chosen);
      naming.name(chosen.number, thread);
    }
    // An instant nests anywhere.
    if (duration > 0) {
      chosen.add(parent, start, start + duration);
      chosen.root = root;
    }
    return chosen.number;
  }
}
