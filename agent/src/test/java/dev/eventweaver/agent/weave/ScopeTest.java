package dev.eventweaver.agent.weave;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ScopeTest {
  @Test
  void springsSamplesAreApplications() {
    assertThat(new WeavingScope().includes("org/springframework/samples/petclinic/Audit")).isTrue();
    assertThat(new WeavingScope().includes("org/springframework/context/Audit")).isFalse();
  }
}
