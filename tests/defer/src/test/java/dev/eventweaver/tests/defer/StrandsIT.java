package dev.eventweaver.tests.defer;

import static org.assertj.core.api.Assertions.assertThat;

import deferred.Plain;
import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StrandsIT {
  @Test
  void strandsRunInParallel() {
    assertThat(Said.by(run("key=id", "parallel").quiet())).containsExactly("heard 8");
  }

  @Test
  void whatADeferredListenerPublishesStaysInItsStrand() {
    assertThat(Said.by(run("key=Job#id", "inherits", "3").quiet()))
        .containsExactly("first", "second", "third", "heard 3");
  }

  @Test
  void publishersRunWhatTheWorkersCannot() {
    assertThat(Said.by(run("key=id,threads=2,queue=4", "crowd").quiet()))
        .containsExactly("workers: 2", "heard 0");
  }

  @Test
  void aPublisherRunsItsOwnBacklogWhileNoWorkerIsFree() {
    assertThat(Said.by(run("key=Job#id,threads=1,queue=4", "backlog").quiet()))
        .containsExactly("within the bound: true", "in order: 100", "heard 101");
  }

  @Test
  void aMillionKeysLeaveNothingBehind() {
    Result result =
        Jvm.onCurrentJdk().flags("-Xmx32m").agent("defer=*Moved,key=id").run(Plain.class, "keys");

    assertThat(Said.by(result.quiet())).containsExactly("heard 1000000");
  }

  @Test
  void aBadKeyIsNamedOnceAndLosesNothing() {
    Result result = run("key=id,key=nowhere,key=deferred.Plain$Job#typo", "badKeys");

    assertThat(Said.by(result)).containsExactly("heard 6");
    assertThat(result.err())
        .satisfiesExactly(
            line -> assertThat(line).contains("key=deferred.Plain$Job#typo", "has no such"),
            line -> assertThat(line).contains("key=id", "Plain$Job is null"),
            line -> assertThat(line).contains("key=id", "Plain$Broken threw", "no id yet"),
            line -> assertThat(line).contains("No event", "key=nowhere"));
  }

  @ParameterizedTest
  @EnumSource(
      value = Boot.class,
      names = {"V2_7", "V4_2"})
  void eachRequestIsAStrandAndPaysForItsBacklog(Boot boot) {
    Result result =
        boot.jvmWithJpa()
            .agent("defer=deferred.Requests,threads=4,queue=8")
            .start("deferred.Requests")
            .finish();

    List<String> said = Said.by(result);
    assertThat(said.get(0)).isEqualTo("in order: 150");
    assertThat(Said.number(said.get(1))).isLessThan(25);
    assertThat(Said.byAgent(result)).isEmpty();
  }

  private static Result run(String options, String... arguments) {
    return Jvm.onCurrentJdk().agent("defer=*Moved," + options).run(Plain.class, arguments);
  }
}
