package dev.eventweaver.tests.fleet;

import static dev.eventweaver.tests.fleet.Replicas.MAILER;
import static dev.eventweaver.tests.fleet.Replicas.WORKER;
import static dev.eventweaver.tests.fleet.Replicas.order;
import static dev.eventweaver.tests.fleet.Replicas.run;
import static dev.eventweaver.tests.fleet.Replicas.tell;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloadIT {
  @TempDir Path volume;
  @TempDir Path traces;
  private int versions;

  @Test
  void oneConfigMapSteersEveryReplica() throws IOException {
    Path config = Files.createSymbolicLink(volume.resolve("rules"), Path.of("..data/rules"));
    String options = "config=" + config + ",reload=on";
    String trace = "trace=" + traces + "/%p.jsonl\n";
    publish("sync=*Books\n");
    List<Jdk> jdks = Jdk.all();
    try (Child started = Replicas.start(Jvm.onCurrentJdk().agent(options));
        Child attached = Replicas.start(Jvm.on(jdks.get(jdks.size() - 1)))) {
      List<Child> fleet = List.of(started, attached);
      assertThat(run("attach", attached, options).quiet().stdout()).contains("rules: sync=*Books");

      publish("async=" + MAILER + "\nasync=Books\nthreads=3\n" + trace);
      for (Child replica : fleet) {
        assertThat(replica.awaitError("Reloaded")).contains("Added async=" + MAILER);
        assertThat(replica.awaitError("threads=")).contains("needs a restart");
        assertThat(replica.awaitError("async=Books")).contains("mean fixture.Replica$Books?");
        assertThat(order(replica)).contains(WORKER);
      }

      run("mode", started, "sync", "*Mailer").succeeded();
      publish("async=*Placed\nfilter=*Tick\n" + trace);
      fleet.forEach(replica -> replica.awaitError("Reloaded"));
      assertThat(order(started)).as("mode beats the file").endsWith("on main");
      assertThat(order(attached)).contains(WORKER);

      publish("");
      fleet.forEach(replica -> replica.awaitError("Removed async=*Placed"));
      assertThat(order(attached)).endsWith("on main");
      assertThat(run("listeners", started, "--json").stdout())
          .contains("\"rules\":[\"sync=*Mailer\"]");
      Trace filtered = Trace.read(traces.resolve(attached.pid() + ".jsonl"));
      assertThat(filtered.ofType("publish")).isEmpty();
      assertThat(filtered.ofType("end")).hasSize(1);

      run("detach", attached).quiet();
      tell(attached, "await no agent");
      Result result = started.finish().succeeded();
      assertThat(result.errors("Reloaded")).hasSize(3);
      assertThat(result.errors("ERROR")).isEmpty();
    }
  }

  /** As the kubelet does: a new folder, one atomic swap of a link, and the old folder deleted. */
  private void publish(String content) throws IOException {
    Path folder = Files.createDirectory(volume.resolve("..v" + ++versions));
    Files.writeString(folder.resolve("rules"), content);
    Path link = Files.createSymbolicLink(volume.resolve("..data_tmp"), folder.getFileName());
    Files.move(link, volume.resolve("..data"), ATOMIC_MOVE);
    Files.deleteIfExists(volume.resolve("..v" + (versions - 1) + "/rules"));
  }
}
