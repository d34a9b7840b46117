package dev.eventweaver.tests.defer;

import static org.assertj.core.api.Assertions.assertThat;

import deferred.Plain;
import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Full queues, locks, cycles and closes, in each mode that keeps deliveries in memory. */
@ParameterizedClass
@ValueSource(strings = {"async", "defer"})
class NothingLostOrStuckIT {
  private final String mode;

  NothingLostOrStuckIT(String mode) {
    this.mode = mode;
  }

  @Test
  void aPoolOfTwoServesPublishersAndWorkers() {
    Result result = spring("threads=2,queue=4", "pool");

    List<String> said = Said.by(result);
    assertThat(said)
        .startsWith("orders 480, mails 480", "publishers helped: " + mode.equals("defer"));
    assertThat(Said.number(said.get(2))).isLessThan(40);
    if (mode.equals("defer")) {
      assertThat(Said.byAgent(result)).isEmpty();
    }
  }

  @Test
  void aBusyContextDeliversAllBeforeItsBeansAreDestroyed() {
    Result result = spring("queue=50,drain=10m", "close");

    assertThat(Said.by(result)).containsExactly("lost 0");
    assertThat(result.errors("did not finish")).isEmpty();
  }

  @Test
  void nobodyWaitsOnceTheDrainTimeIsSpent() {
    Result result = spring("queue=50,drain=300ms", "stuck");

    assertThat(Said.by(result)).containsExactly("closed");
    assertThat(result.errors("before the context"))
        .singleElement()
        .asString()
        .contains("MovedStuck#on did not finish");
  }

  @Test
  void beansWrittenAgainstCoreDrainTogether() {
    assertThat(Said.by(spring("", "chain"))).containsExactly("heard 30");
  }

  @Test
  void aContextThatIsRefreshedAgainDrainsEachLife() {
    assertThat(Said.by(spring("", "refresh"))).containsExactly("heard 90, inline 0");
  }

  @Test
  void coresContextDrainsBeforeItCloses() {
    assertThat(Said.by(plain("").run(Plain.class, "context").quiet()))
        .startsWith("at the close: 30");
  }

  @Test
  void aQueueGrowsWhileItsPublisherHoldsWhatItNeeds() {
    Result result = plain("queue=4").run(Plain.class, "lock");

    assertThat(Said.by(result)).containsExactly("heard 200");
    assertThat(result.err())
        .singleElement()
        .asString()
        .contains(
            "Moved#step makes no progress",
            "java.lang.Object that main holds",
            "at deferred.Plain#");
  }

  @Test
  void aListenerMayWaitForWhatIsBehindItInItsQueue() {
    assertThat(Said.by(plain("").run(Plain.class, "join", "2").quiet())).containsExactly("heard 2");
  }

  @Test
  void onlyTheCycleIsStopped() {
    try (Child child = plain("").start(Plain.class, "cycle")) {
      child.awaitError("ndless cycle of events");
      child.send("go on");

      assertThat(Said.by(child.finish())).containsExactly("started", "heard 100");
    }
  }

  @Test
  void aCycleIsCountedAndKeepsToTheLimitThatWasSet() {
    Jvm jvm =
        Boot.V4_2
            .jvmWithJpa()
            .flags("-Ddev.eventweaver.cycle.length=12000")
            .agent(mode + "=*MovedJournal");
    try (Child child = jvm.start("deferred.Busy", "cycle")) {
      assertThat(child.awaitError("Stopped an endless cycle")).contains("dropped 1 delivery");
      child.send("go on");

      List<String> said = Said.by(child.finish());
      assertThat(said.get(0)).isEqualTo("bystanders 100");
      assertThat(Said.number(said.get(1))).isBetween(11_990, 12_010);
    }
  }

  @Test
  void aThreadThatNeverStopsPublishingDoesNotHoldTheExit() {
    Result result = plain("queue=50,drain=10m").run(Plain.class, "exit");

    assertThat(Said.by(result)).containsExactly("last");
    assertThat(result.errors("did not finish")).isEmpty();
  }

  @Test
  void aDetachUnderLoadLosesAndReordersNothing() {
    assertThat(Said.by(plain("queue=20").run(Plain.class, "detach")))
        .startsWith("lost 0, out of order 0");
  }

  @Test
  void oneQueueThatKeepsPublishersWaitingIsToldOfDefer() {
    Result result = plain("queue=2").run(Plain.class, "slow");

    assertThat(Said.by(result)).containsExactly("heard 100");
    assertThat(result.errors("use defer=deferred.Plain$Moved#step"))
        .hasSize(mode.equals("async") ? 1 : 0);
  }

  private Jvm plain(String options) {
    return Jvm.onCurrentJdk().agent(mode + "=deferred.*Moved*," + options);
  }

  private Result spring(String options, String program) {
    return Boot.V4_2
        .jvmWithJpa()
        .classPath(Project.CORE)
        .agent(mode + "=deferred.*Moved*," + options)
        .start("deferred.Busy", program)
        .finish();
  }
}
