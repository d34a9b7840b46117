package dev.eventweaver.agent.outbox.codec;

import static dev.eventweaver.agent.outbox.codec.Codecs.again;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.agent.dispatch.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Random graphs, with shared objects and circles, come back equal in structure or are refused. */
class ObjectGraphTest {
  enum Colour {
    RED,
    GREEN
  }

  record Pair(Object left, Object right) {}

  /** Its hash depends on a field that is read after the one that may lead back to it. */
  static final class Node {
    Object link;
    transient Object aside;
    String name;

    @Override
    public boolean equals(Object other) {
      return other instanceof Node that && name.equals(that.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }
  }

  private final List<Object> made = new ArrayList<>();
  private final List<Node> nodes = new ArrayList<>();
  private Random random;

  @Test
  void eachComesBackEqualInStructureOrIsRefused() throws Exception {
    int refused = 0;
    for (int seed = 0; seed < 1_500; seed++) {
      random = new Random(seed);
      made.clear();
      nodes.clear();
      Pair event = new Pair(value(4), value(4));
      made.add(event);
      nodes.stream()
          .filter(node -> random.nextInt(3) == 0)
          .forEach(node -> node.link = made.get(random.nextInt(made.size())));
      try {
        Object back = again(event);
        assertThat(describe(back, new IdentityHashMap<>()))
            .as("seed %s", seed)
            .isEqualTo(describe(event, new IdentityHashMap<>()));
      } catch (Refusal e) {
        assertThat(e).hasMessageContaining("Pair#").hasMessageContaining("; ");
        refused++;
      }
    }

    assertThat(refused).isBetween(10, 500);
  }

  private Object value(int depth) {
    int kind = random.nextInt(depth == 0 ? 6 : 16);
    if (kind == 5) {
      return made.isEmpty() ? null : made.get(random.nextInt(made.size()));
    }
    if (kind < 5) {
      return Arrays.asList(
              null,
              random.nextLong(),
              "@" + random.nextInt(9),
              Colour.values()[random.nextInt(2)],
              random.nextInt(100) == 0 ? Thread.currentThread() : Pair.class)
          .get(kind);
    }
    List<Object> parts =
        Stream.generate(() -> value(depth - 1))
            .limit(2)
            .collect(Collectors.toCollection(ArrayList::new));
    Object value =
        switch (kind) {
          case 6, 7 -> node(parts.get(0));
          case 8 -> new Pair(parts.get(0), parts.get(1));
          case 9 -> parts;
          case 10 -> parts.toArray();
          case 11 -> new LinkedHashSet<>(List.of(node(parts.get(0)), node(parts.get(1))));
          case 12 ->
              new LinkedHashMap<>(
                  Collections.singletonMap(
                      random.nextBoolean() ? "key" : node(parts.get(0)), parts.get(1)));
          case 13 -> Optional.of(parts);
          case 14 -> Collections.unmodifiableList(parts);
          default -> new byte[] {(byte) depth};
        };
    made.add(value);
    return value;
  }

  private Node node(Object link) {
    Node node = new Node();
    node.name = "node " + nodes.size();
    node.link = link;
    node.aside = new Pair(node.name, Colour.RED);
    nodes.add(node);
    made.add(node);
    return node;
  }

  /** The same text for two graphs of the same shape, whose sets and maps find their keys. */
  private static String describe(Object value, IdentityHashMap<Object, Integer> seen) {
    if (value == null
        || value instanceof String
        || value instanceof Long
        || value instanceof Enum
        || value instanceof Class) {
      return String.valueOf(value);
    }
    Integer known = seen.putIfAbsent(value, seen.size());
    if (known != null) {
      return "#" + known;
    }
    List<Object> parts = new ArrayList<>();
    if (value instanceof Node node) {
      Collections.addAll(parts, "node", node.name, node.link, node.aside);
    } else if (value instanceof Pair pair) {
      Collections.addAll(parts, "pair", pair.left, pair.right);
    } else if (value instanceof Optional<?> optional) {
      Collections.addAll(parts, "optional", optional.orElseThrow());
    } else if (value instanceof Map<?, ?> map) {
      map.keySet().forEach(key -> Collections.addAll(parts, "entry", key, map.get(key)));
    } else if (value instanceof Set<?> set) {
      set.forEach(each -> Collections.addAll(parts, "found " + set.contains(each), each));
    } else if (value instanceof List<?> list) {
      parts.add(list.getClass());
      parts.addAll(list);
    } else {
      parts.addAll(
          value instanceof byte[] bytes
              ? List.of(Arrays.toString(bytes))
              : Arrays.asList((Object[]) value));
    }
    return parts.stream()
        .map(part -> describe(part, seen))
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
