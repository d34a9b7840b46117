package dev.eventweaver.agent.output.report.write;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TracksTest {
  private record Span(long root, long parent, long start, long end) {
    boolean crosses(Span other) {
      return start < other.start && other.start < end && end < other.end;
    }
  }

  private long clock;
  private long lastId;

  static IntStream seeds() {
    return IntStream.range(0, 10);
  }

  /** One thread's spans in the order of their ends, with some after their publication's. */
  private List<Span> thread(Random random, int trees) {
    List<Span> spans = new ArrayList<>();
    clock = 0;
    for (int i = 0; i < trees; i++) {
      long root = lastId + 1;
      nest(random, root, 0, 3, spans);
      if (random.nextBoolean()) {
        nest(random, root, root, 1, spans);
      }
    }
    return spans;
  }

  private void nest(Random random, long root, long parent, int depth, List<Span> spans) {
    long id = ++lastId;
    long start = clock;
    for (int i = depth == 0 ? 0 : random.nextInt(4); i > 0; i--) {
      clock += random.nextInt(3);
      nest(random, root, id, depth - 1, spans);
    }
    clock += random.nextInt(5);
    spans.add(new Span(root, parent, start, clock));
  }

  private static Map<Integer, List<Span>> placed(List<Span> spans) throws IOException {
    Map<Integer, List<Span>> byTrack = new HashMap<>();
    Tracks tracks = new Tracks((track, name) -> byTrack.put(track, new ArrayList<>()));
    for (Span span : spans) {
      byTrack
          .get(tracks.place("t", span.root, span.parent, span.start, span.end - span.start))
          .add(span);
    }
    return byTrack;
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void oneThreadStaysOnOneTrack(int seed) throws IOException {
    assertThat(placed(thread(new Random(seed), 300))).hasSize(1);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void spansNestWhenThreadsShareANameAndInAnyOrder(int seed) throws IOException {
    Random random = new Random(seed);
    List<Span> spans = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      spans.addAll(thread(random, 40));
    }
    spans.sort(Comparator.comparingLong(Span::end));
    if (seed % 2 == 0) {
      Collections.shuffle(spans, random);
    }

    assertThat(placed(spans).values())
        .hasSizeGreaterThan(1)
        .noneMatch(track -> track.stream().anyMatch(a -> track.stream().anyMatch(a::crosses)));
  }
}
