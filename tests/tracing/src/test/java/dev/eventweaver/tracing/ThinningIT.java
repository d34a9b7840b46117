package dev.eventweaver.tracing;

import static dev.eventweaver.tracing.Operator.steps;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Trace;
import dev.eventweaver.testing.Trace.Entry;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import store.Store;

@EnabledOnOs(OS.LINUX)
class ThinningIT {
  private static final int ROUNDS = 60;
  private static final int ORDERS = 1_000;
  private static final int RECORDS_OF_AN_ORDER = 5;

  private static long number(Entry entry, String field, long absent) {
    return entry.get(field) == null ? absent : Long.parseLong(entry.get(field));
  }

  @Test
  void aSlowWriterKeepsWholeTreesWhoseWeightsAddUp(@TempDir Path folder) throws Exception {
    Path pipe = folder.resolve("pipe.jsonl");
    Path copy = folder.resolve("t.jsonl");
    Operator.command("mkfifo", pipe.toString());
    try (Child store =
            Jvm.onCurrentJdk().agent("trace=" + pipe).flags("-Xmx64m").start(Store.class);
        InputStream disk = Files.newInputStream(pipe);
        OutputStream out = Files.newOutputStream(copy)) {
      // This disk takes about a tenth of what comes. The first orders fill half of the queue.
      steps(store, "order*" + ORDERS);
      byte[] block = new byte[1 << 16];
      for (int round = 1; round < ROUNDS; round++) {
        steps(store, "crowd");
        // Each round writes something, if only a gap. A thinned flood may never fill the block.
        out.write(block, 0, disk.read(block));
      }
      store.send("exit");
      disk.transferTo(out);
      assertThat(store.finish().succeeded().err()).singleElement().asString().contains("makes up");
    }

    Trace trace = Trace.read(copy);
    List<Entry> spans =
        Stream.of("publish", "delivery").flatMap(type -> trace.ofType(type).stream()).toList();
    Entry end = trace.ofType("end").get(0);
    assertThat(number(end, "thinned", 0))
        .isEqualTo(number(end, "dropped", 0))
        .isEqualTo(ROUNDS * ORDERS * RECORDS_OF_AN_ORDER - spans.size());
    assertThat(spans.stream().collect(groupingBy(ThinningIT::treeAndWeight, counting())).values())
        .containsOnly((long) RECORDS_OF_AN_ORDER);
    assertThat(trace.deliveries("#send").stream().mapToLong(it -> number(it, "weight", 1)).sum())
        .isCloseTo(ROUNDS * ORDERS, withinPercentage(15));
  }

  private static List<Long> treeAndWeight(Entry span) {
    long top = number(span, span.get("listener") == null ? "id" : "parent", 0);
    return List.of(number(span, "root", top), number(span, "weight", 1));
  }
}
