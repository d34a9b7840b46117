package dev.eventweaver.tracing;

import static dev.eventweaver.tracing.Operator.attach;
import static dev.eventweaver.tracing.Operator.fileNames;
import static dev.eventweaver.tracing.Operator.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import store.Store;

class SwitchingIT {
  @TempDir Path folder;

  @Test
  void sinksGoOnAndOffInARunningJvm() throws Exception {
    try (Child store = Jvm.onCurrentJdk().in(folder).agent("control=off").start(Store.class)) {
      steps(store, "tick", "mark");
      attach(store, "trace=log,trace=t.jsonl,report=r.html");
      steps(store, "order");
      attach(store, "trace=log,trace=./t.jsonl");
      steps(store, "order");
      attach(store, "trace=off");
      steps(store, "tick", "settle");

      Trace trace = Trace.read(folder.resolve("t.jsonl"));
      assertThat(fileNames(folder)).containsExactly("r.html", "t.jsonl");
      assertThat(trace.publications("Placed")).hasSize(2);
      assertThat(trace.publications("Tick")).isEmpty();
      assertThat(trace.ofType("listener")).hasSize(9);
      assertThat(trace.ofType("end")).hasSize(1);

      attach(store, "trace=log");
      steps(store, "unheard");
      Result result = store.finish().succeeded();
      assertThat(result.errors("$Placed")).hasSize(2);
      assertThat(result.errors("$Tick")).isEmpty();
      assertThat(result.errors("$Unheard")).hasSize(1);
      assertThat(result.stdout()).doesNotContain("left ");
    }
  }

  @Test
  void aDetachCompletesEverySinkAndLeavesNoThreadOrClassLoader() throws Exception {
    try (Receiver receiver = Receiver.http();
        Child store = receiver.aim(Jvm.onCurrentJdk().in(folder)).start(Store.class)) {
      steps(store, "mark");
      Jvm.onCurrentJdk()
          .in(folder)
          .cli("attach", store.pid(), "trace=log,trace=t.jsonl,trace=jfr,trace=otel,report=r.html")
          .succeeded();
      steps(store, "order");
      assertThat(Operator.jcmd(store, "VM.classloaders")).contains("eventweaver-otel");
      Jvm.onCurrentJdk().cli("detach", store.pid()).succeeded();

      assertThat(Trace.read(folder.resolve("t.jsonl")).ofType("end")).hasSize(1);
      assertThat(receiver.spans()).hasSize(5);
      steps(store, "settle", "gc*5");
      assertThat(Operator.jcmd(store, "VM.classloaders")).doesNotContain("eventweaver");
      Result result = store.finish().succeeded();
      assertThat(result.errors("$Placed")).hasSize(1);
      assertThat(result.stdout()).doesNotContain("left ");
    }
  }

  @Test
  void aSinkThatCannotStartSaysWhyAtOnceAndTheOthersStart() throws Exception {
    Files.writeString(folder.resolve("file"), "mine");
    Files.createDirectory(folder.resolve("folder.jsonl"));
    Files.createDirectory(folder.resolve("folder.html"));
    String options =
        "trace=file/t.jsonl,trace=folder.jsonl,report=folder.html,trace=jfr,trace=t.jsonl";
    try (Child store =
        Jvm.onCurrentJdk()
            .in(folder)
            .flags("--limit-modules", "java.base,java.instrument")
            .agent(options)
            .start(Store.class, "order")) {
      assertThat(store.awaitError("trace=file/t.jsonl")).contains("A file is in the way", "Name a");
      assertThat(store.awaitError("trace=folder.jsonl")).contains("Is a directory");
      assertThat(store.awaitError("report=folder.html")).contains("Not a regular file");
      assertThat(store.awaitError("trace=jfr")).contains("Add the module jdk.jfr");
      assertThat(store.finish().succeeded().errors("Cannot start")).hasSize(4);
    }
    assertThat(Trace.read(folder.resolve("t.jsonl")).publications("Placed")).hasSize(1);
  }

  @Test
  void theReportIsWrittenAtExitAndItsTraceIsDeletedUnlessThatFails() throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    try (Child store =
        Jvm.onCurrentJdk()
            .in(folder)
            .flags("-Djava.io.tmpdir=" + temporary)
            .agent("report=out/flow.html,report=lost.html,trace-size=64kb,control=off")
            .start(Store.class)) {
      steps(store, "order", "tick*400");
      Files.createDirectories(folder.resolve("lost.html/taken"));
      Result result = store.terminate();

      assertThat(result.errors("Wrote the report to out/flow.html")).hasSize(1);
      assertThat(folder.resolve("out/flow.html")).content().contains("Mailer#send", "Stock#never");
      assertThat(fileNames(temporary)).hasSize(1);
      assertThat(result.errors("Cannot write lost.html"))
          .singleElement()
          .asString()
          .contains("The trace is kept", fileNames(temporary).get(0));
    }
  }
}
