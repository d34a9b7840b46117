package dev.eventweaver.tests.fleet;

import static dev.eventweaver.tests.fleet.Replicas.MAILER;
import static dev.eventweaver.tests.fleet.Replicas.WORKER;
import static dev.eventweaver.tests.fleet.Replicas.begin;
import static dev.eventweaver.tests.fleet.Replicas.order;
import static dev.eventweaver.tests.fleet.Replicas.run;
import static dev.eventweaver.tests.fleet.Replicas.tell;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.tools.attach.VirtualMachine;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** {@code --attach}, and the other help for a first look at a JVM. */
@EnabledOnOs(OS.LINUX)
class LoanIT {
  @Test
  void theAgentIsThereForAsLongAsTheCommands() {
    List<Jdk> jdks = Jdk.all();
    Jvm jvm = Jvm.on(jdks.get(jdks.size() - 1)).env("EVENTWEAVER_ASYNC", "*");
    try (Child replica = Replicas.start(jvm)) {
      tell(replica, "rename threads");
      Result refused = run("listeners", replica);
      assertThat(refused.exit()).isOne();
      assertThat(refused.stderr()).contains("No agent", "--attach");

      Result look = run("listeners", replica, "--attach", "Mailer#onOrder", "*Tick").succeeded();
      assertThat(look.stdout()).contains("Books#onTick");
      assertThat(look.err())
          .containsExactly(
              "No known listener or event matches Mailer#onOrder. Did you mean " + MAILER + "?");
      assertThat(run("listeners", replica).stderr()).contains("No agent");

      try (Child first = begin("tail", replica, "--attach");
          Child second = begin("tail", replica, "--attach")) {
        first.awaitError("Waiting");
        second.awaitError("Waiting");
        first.terminate();
        assertThat(order(replica)).as("a look applies no rule").endsWith("on main");
        second.await("Mailer#onOrder");
      }
      tell(replica, "await no agent");

      assertThat(run("why", replica, "--attach", "Nonsense").exit()).isOne();
      assertThat(run("listeners", replica).stderr()).contains("No agent");
      assertThat(replica.finish().succeeded().stderr()).doesNotContain("ERROR", "WARN eventweaver");
    }
  }

  @Test
  void commandsThatComeAndGoAtOnceAllGetTheirAnswer() {
    try (Child replica = Replicas.start(Jvm.onCurrentJdk())) {
      List<Child> looks =
          Stream.generate(() -> begin("listeners", replica, "--attach")).limit(4).toList();
      looks.forEach(look -> assertThat(look.finish().quiet().stdout()).contains(MAILER));
      tell(replica, "await no agent");
    }
  }

  @Test
  void aChangeMeanwhileKeepsTheAgentAndALaterLookLeavesItAsItIs() {
    try (Child replica = Replicas.start(Jvm.onCurrentJdk().env("EVENTWEAVER_SYNC", "*Books"))) {
      try (Child tail = begin("tail", replica, "--attach")) {
        tail.awaitError("Waiting");
        assertThat(run("mode", replica, "async", MAILER).succeeded().stderr())
            .contains("stays until you detach");
      }
      assertThat(run("listeners", replica, "--attach").quiet().stdout()).contains("async=");
      assertThat(order(replica)).contains(WORKER);
      run("detach", replica).quiet();

      try (Child tail = begin("tail", replica, "--attach", "-n", "1")) {
        tail.awaitError("Waiting");
        Result attached = run("attach", replica, "async=Mailer").succeeded();
        assertThat(attached.stdout()).contains("sync=*Books");
        assertThat(attached.stderr())
            .contains("stays until you detach", "Did you mean fixture.Replica$Mailer?");
        order(replica);
        tail.finish().succeeded();
      }
      run("detach", replica).quiet();
    }
  }

  @Test
  void theAgentLeavesIfItsCommandDiesBeforeItHasConnected() throws Exception {
    try (Child replica = Replicas.start(Jvm.onCurrentJdk())) {
      VirtualMachine jvm = VirtualMachine.attach(replica.pid());
      jvm.loadAgent(Project.AGENT.toString(), "loan\n");
      jvm.detach();
      tell(replica, "await agent");
      tell(replica, "await no agent");
      replica.finish().quiet();
    }
  }
}
