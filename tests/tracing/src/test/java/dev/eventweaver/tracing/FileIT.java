package dev.eventweaver.tracing;

import static dev.eventweaver.tracing.Operator.fileNames;
import static dev.eventweaver.tracing.Operator.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import dev.eventweaver.testing.Trace.Entry;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchService;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import store.Store;

class FileIT {
  @TempDir Path folder;

  private Jvm jvm(String options) {
    return Jvm.onCurrentJdk().in(folder).agent(options);
  }

  private Trace read(String name) {
    return Trace.read(folder.resolve(name));
  }

  private static Entry last(Trace trace) {
    return trace.entries().get(trace.entries().size() - 1);
  }

  private static int spans(Trace trace) {
    return trace.ofType("publish").size() + trace.ofType("delivery").size();
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void writesTheDocumentedRecords(Jdk jdk) throws Exception {
    Jvm.on(jdk)
        .in(folder)
        .agent("trace=new/t.jsonl,async=*Mailer#send")
        .run(Store.class, "order", "charge", "echo")
        .quiet();

    Trace trace = read("new/t.jsonl");
    Entry header = trace.entries().get(0);
    assertThat(header.fields())
        .containsEntry("format", "eventweaver-trace")
        .containsEntry("version", 1)
        .containsEntry("application", "store.Store")
        .containsEntry("part", 1)
        .containsKeys("pid", "agent");
    assertThat(Instant.parse(header.get("started"))).isBefore(Instant.now());
    assertThat(last(trace).fields()).containsEntry("type", "end").containsEntry("dropped", 0);

    Entry placed = trace.publications("Placed").get(0);
    assertThat(placed.fields()).doesNotContainKeys("parent", "root");
    assertThat(placed.get("site")).matches("store.Store#once:\\d+");
    Entry reorder = trace.deliveries("#reorder").get(0);
    assertThat(reorder.get("root")).isEqualTo(placed.get("id"));
    assertThat(trace.parentOf(trace.parentOf(reorder)).get("listener")).endsWith("#reserve");
    Entry send = trace.deliveries("#send").get(0);
    assertThat(trace.parentOf(send)).isEqualTo(placed);
    assertThat(send.fields()).containsEntry("mode", "queued").containsKeys("queued", "waited");
    assertThat(trace.deliveries("#charge").get(0).fields())
        .containsEntry("outcome", "failed")
        .containsEntry("error", "java.lang.IllegalStateException: " + Store.NASTY);
    assertThat(Files.readString(folder.resolve("new/t.jsonl"))).doesNotContain("\033", "\u202e");
    assertThat(trace.publications("Echo"))
        .extracting(entry -> entry.fields().get("cycle"))
        .containsOnlyOnce(List.of("store.Store$Bank#echo"));
    assertThat(trace.ofType("listener"))
        .extracting(entry -> entry.get("name"))
        .doesNotHaveDuplicates()
        .contains("store.Store$Stock#never", "store.Store$Mailer#send");
  }

  @Test
  void rotatesWithinItsCapAndTheNextRunMovesAllPartsAside() throws Exception {
    String options = "trace=t.jsonl,trace-size=64kb,trace-files=3";
    jvm(options).run(Store.class, "tick*2000").quiet();

    int current = Integer.parseInt(read("t.jsonl").entries().get(0).get("part"));
    List<String> names =
        List.of("t." + (current - 2) + ".jsonl", "t." + (current - 1) + ".jsonl", "t.jsonl");
    assertThat(current).isGreaterThan(3);
    assertThat(fileNames(folder)).containsExactlyInAnyOrderElementsOf(names);
    for (String name : names) {
      assertThat(Files.size(folder.resolve(name))).isLessThanOrEqualTo(64 << 10);
      assertThat(read(name).ofType("listener")).isNotEmpty();
      assertThat(last(read(name)).get("continued"))
          .isEqualTo(name.equals("t.jsonl") ? null : "true");
    }
    List<Integer> ids =
        names.stream()
            .flatMap(name -> read(name).deliveries("#count").stream())
            .map(entry -> Integer.valueOf(entry.get("id")))
            .toList();
    assertThat(ids).doesNotHaveDuplicates().endsWith(4000).hasSize((4002 - ids.get(0)) / 2);

    Trace earlier = read("t.jsonl");
    Result second = jvm(options).run(Store.class, "order").succeeded();

    assertThat(second.err()).singleElement().asString().contains("Moved the earlier trace t.jsonl");
    String aside = second.stderr().replaceAll(".* to (\\S+)\\.jsonl\\.", "$1");
    assertThat(read(aside + ".jsonl")).isEqualTo(earlier);
    assertThat(fileNames(folder)).hasSize(4).contains(aside + "." + (current - 1) + ".jsonl");
    assertThat(spans(read("t.jsonl"))).isEqualTo(5);
  }

  @Test
  void twoJvmsGivenOneNameWriteTwoFilesAndAKilledOneHasItsRecordsOnDisk() throws Exception {
    try (Child first = jvm("trace=t.jsonl").start(Store.class);
        WatchService changes = FileSystems.getDefault().newWatchService()) {
      folder.register(changes, StandardWatchEventKinds.ENTRY_MODIFY);
      steps(first, "tick");
      Child second = jvm("trace=t.jsonl").start(Store.class, "order");
      String other = "t-" + second.pid() + ".jsonl";

      assertThat(second.finish().err())
          .singleElement()
          .asString()
          .contains("Another process", other);
      assertThat(spans(read(other))).isEqualTo(5);
      while (!Files.readString(folder.resolve("t.jsonl")).contains("\"publish\"")) {
        var change = changes.take();
        change.pollEvents();
        change.reset();
      }
    }
    assertThat(spans(read("t.jsonl"))).isEqualTo(2);
    assertThat(read("t.jsonl").ofType("end")).isEmpty();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aBlockedWriterCostsRecordsThatAreCountedInAGap() throws Exception {
    Operator.command("mkfifo", folder.resolve("pipe.jsonl").toString());
    try (Child store = jvm("trace=pipe.jsonl").flags("-Xmx32m").start(Store.class)) {
      steps(store, "tick*20000");
      Process reader =
          new ProcessBuilder("cp", "pipe.jsonl", "t.jsonl").directory(folder.toFile()).start();
      Result result = store.finish().succeeded();
      reader.waitFor();

      Trace trace = read("t.jsonl");
      int dropped =
          trace.ofType("gap").stream().mapToInt(gap -> Integer.parseInt(gap.get("dropped"))).sum();
      assertThat(dropped).isPositive().isEqualTo(40_000 - spans(trace));
      assertThat(last(trace).fields()).containsEntry("dropped", dropped);
      assertThat(result.err()).singleElement().asString().contains("lacks " + dropped + " records");
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullOrStuckDiskStopsTheTraceAndNotTheApplication() throws Exception {
    Files.createSymbolicLink(folder.resolve("full.jsonl"), Path.of("/dev/full"));
    Operator.command("mkfifo", folder.resolve("stuck.jsonl").toString());
    try (Child store = jvm("trace=full.jsonl,trace=t.jsonl,trace=stuck.jsonl").start(Store.class)) {
      assertThat(store.awaitError("full.jsonl has stopped")).contains("No space left on device");
      steps(store, "order");
      Operator.command("prlimit", "--pid", store.pid(), "--fsize=200000");
      steps(store, "tick*5000");
      assertThat(store.awaitError("t.jsonl has stopped")).contains("File too large");
      steps(store, "order");

      Result result = store.finish().succeeded();
      assertThat(result.err()).hasSize(3).last().asString().contains("is stuck");
      assertThat(read("t.jsonl").publications("Placed")).as("in whole lines").hasSize(1);
    } finally {
      Files.delete(folder.resolve("full.jsonl"));
    }
  }

  @Test
  void samplingKeepsWholeTreesAndAFilterKeepsWhatMatchesWithItsEffects() {
    jvm("trace=t.jsonl,sample=50%,filter=*Stock#reserve")
        .run(Store.class, "order*400", "tick*50")
        .quiet();

    Trace trace = read("t.jsonl");
    int kept = trace.publications("Placed").size();
    assertThat(trace.entries().get(0).fields())
        .containsEntry("sample", 0.5)
        .containsEntry("filters", List.of("*Stock#reserve"));
    assertThat(kept).isBetween(100, 300);
    assertThat(spans(trace)).isEqualTo(4 * kept);
    assertThat(trace.deliveries("#reorder"))
        .hasSize(kept)
        .allSatisfy(
            entry ->
                assertThat(trace.parentOf(trace.parentOf(trace.parentOf(entry))).get("id"))
                    .isEqualTo(entry.get("root")));
  }
}
