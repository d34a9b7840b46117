package dev.eventweaver.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import fixture.Lifetimes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LifetimesIT {
  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void weakListenersPassThroughASmallHeapAndTheOthersStayInOrder(Jdk jdk) {
    assertThat(Jvm.on(jdk).flags("-Xmx64m").agent("").run(Lifetimes.class).quiet().out())
        .containsExactly("[weak, 1a, 1z, 2a, 2z]");
  }
}
