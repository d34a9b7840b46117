package dev.eventweaver.agent.check.heap;

import dev.eventweaver.agent.check.heap.Layout.Cell;
import dev.eventweaver.agent.support.jvm.Fields;
import java.lang.reflect.Array;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collections;
import java.util.Date;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The state of some objects and of all that they hold, to tell later what has changed. It reads
 * fields and compares by identity, so it runs none of the application's code and loads nothing
 * lazy.
 */
public final class Snapshot {
  /** In fields and elements, or eight bytes of an array of numbers. */
  private static final int LIMIT = 100_000;

  private static final int OVERHEAD = 4;

  /** Decides how far a snapshot goes. */
  public interface Guide {
    /** Whether to record an object that is neither a value nor a service. */
    boolean enters(Object object, Layout layout, boolean root) throws ReflectiveOperationException;
  }

  /**
   * One field of an object, or a whole array, that is not as it was.
   *
   * @param field the application's nearest field that leads to it
   */
  public record Change(Object object, int cell, String field) {}

  private record Step(Object object, String via) {}

  /** For an array, {@code state} is a copy; else it has the value of each cell. */
  private record Node(Object object, String via, List<Cell> cells, Object state) {}

  private final Layouts layouts;
  private final List<Node> nodes = new ArrayList<>(2);
  private Set<Object> seen = Set.of();
  private long size;
  private long textSize;
  private @Nullable String gap;

  public Snapshot(Layouts layouts) {
    this.layouts = layouts;
  }

  /** Records an object, even if it was met before, and what it holds that was not. */
  public void add(Object root, String name, Guide guide) throws ReflectiveOperationException {
    if (seen.isEmpty()) {
      seen = Collections.newSetFromMap(new IdentityHashMap<>(4));
    }
    seen.add(root);
    Deque<Step> steps = new ArrayDeque<>(4);
    for (Step step = new Step(root, name); step != null; step = steps.poll()) {
      Layout layout = layouts.of(step.object);
      if (layout.objectKind != ObjectKind.VALUE
          && layout.objectKind != ObjectKind.SERVICE
          && guide.enters(step.object, layout, step.object == root)) {
        record(step, layout, steps);
      }
      if (size > LIMIT) {
        gap = "is too large to compare";
        return;
      }
    }
  }

  private void record(Step step, Layout layout, Deque<Step> steps) throws NoSuchFieldException {
    Object object = step.object;
    size += OVERHEAD;
    if (!layout.readable || layout.objectKind == ObjectKind.OFF_HEAP) {
      gap = "holds a " + object.getClass().getName() + ", which cannot be compared";
    } else if (layout.objectKind == ObjectKind.CLOCK) {
      nodes.add(new Node(object, step.via, List.of(), timeOf(object)));
    } else if (layout.objectKind == ObjectKind.LAZY_PROXY) {
      Object handler =
          Objects.requireNonNull(layouts.access().field(object, "$$_hibernate_interceptor"));
      follow(layouts.access().field(handler, "target"), step.via, steps);
    } else if (object.getClass().isArray()) {
      recordArray(step, steps);
    } else {
      boolean unloaded =
          layout.objectKind == ObjectKind.LAZY_COLLECTION
              && !layouts.access().flag(object, "initialized");
      List<Cell> cells =
          unloaded ? layout.cells.stream().filter(cell -> !cell.loaded()).toList() : layout.cells;
      @Nullable Object[] state = new Object[cells.size()];
      for (int i = 0; i < state.length; i++) {
        Cell cell = cells.get(i);
        state[i] = read(object, cell);
        if (!cell.primitive()) {
          follow(state[i], Objects.requireNonNullElse(cell.name(), step.via), steps);
        }
      }
      size += state.length;
      if (layout.changeable) {
        nodes.add(new Node(object, step.via, cells, state));
      }
    }
  }

  private void recordArray(Step step, Deque<Step> steps) {
    Class<?> element = step.object.getClass().getComponentType();
    int length = Array.getLength(step.object);
    size += element.isPrimitive() ? (long) length * bytesOf(element) / Long.BYTES : length;
    if (size > LIMIT || length == 0) {
      return;
    }
    Object copy = Array.newInstance(element, length);
    System.arraycopy(step.object, 0, copy, 0, length);
    nodes.add(new Node(step.object, step.via, List.of(), copy));
    if (copy instanceof Object[] elements) {
      for (Object each : elements) {
        follow(each, step.via, steps);
      }
    }
  }

  private void follow(@Nullable Object held, String via, Deque<Step> steps) {
    if (held instanceof String text) {
      textSize += text.length() / Long.BYTES;
    } else if (held != null && layouts.of(held).objectKind != ObjectKind.VALUE && seen.add(held)) {
      steps.add(new Step(held, via));
    }
  }

  private static int bytesOf(Class<?> primitive) {
    return switch (primitive.getName()) {
      case "boolean", "byte" -> 1;
      case "char", "short" -> 2;
      case "int", "float" -> 4;
      default -> 8;
    };
  }

  private static @Nullable Object read(Object object, Cell cell) {
    return Fields.read(Fields.ofInstances(object.getClass()).get(cell.index()), object);
  }

  /** Asks a copy, since even reading makes these classes write to their fields. */
  @SuppressWarnings("JavaUtilDate") // It is the application's.
  private static Long timeOf(Object clock) {
    return clock instanceof Date date
        ? ((Date) date.clone()).getTime()
        : ((Calendar) ((Calendar) clock).clone()).getTimeInMillis();
  }

  /** What differs now. Once nothing more is added, any thread may ask. */
  public List<Change> changes() {
    List<Change> changes = new ArrayList<>(0);
    for (Node node : nodes) {
      if (node.cells.isEmpty() && !isSameWhole(node)) {
        changes.add(new Change(node.object, 0, node.via));
      }
      for (int i = 0; i < node.cells.size(); i++) {
        Cell cell = node.cells.get(i);
        if (!cell.fixed() && !isSame(cell, ((Object[]) node.state)[i], read(node.object, cell))) {
          changes.add(
              new Change(node.object, i, Objects.requireNonNullElse(cell.name(), node.via)));
        }
      }
    }
    return changes;
  }

  private static boolean isSame(Cell cell, @Nullable Object was, @Nullable Object is) {
    if (!cell.primitive()) {
      return was == is || (cell.cache() && was == null);
    }
    return Objects.equals(was, is) || (cell.cache() && isUnset(was));
  }

  private static boolean isUnset(@Nullable Object cache) {
    return Boolean.FALSE.equals(cache)
        || (cache instanceof Number number
            && (number.longValue() == 0 || number.longValue() == -1));
  }

  private static boolean isSameWhole(Node node) {
    if (node.state instanceof Long time) {
      return time.equals(timeOf(node.object));
    }
    if (!(node.state instanceof Object[] elements)) {
      return Objects.deepEquals(node.state, node.object);
    }
    for (int i = 0; i < elements.length; i++) {
      if (elements[i] != ((Object[]) node.object)[i]) {
        return false;
      }
    }
    return true;
  }

  /** Whether this very object was met. */
  public boolean has(Object object) {
    return !seen.isEmpty() && seen.contains(object);
  }

  /** Whether it recorded anything that can change. */
  public boolean isChangeable() {
    return !nodes.isEmpty();
  }

  /** Roughly the memory that keeping it keeps alive, in units of a field. */
  public long weight() {
    return size + textSize;
  }

  /** Why it is incomplete, as a clause about what it was taken of; null if it is whole. */
  public @Nullable String gap() {
    return gap;
  }
}
