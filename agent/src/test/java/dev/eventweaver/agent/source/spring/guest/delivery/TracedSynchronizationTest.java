package dev.eventweaver.agent.source.spring.guest.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.support.TransactionSynchronization;

class TracedSynchronizationTest {
  private final List<String> calls = new ArrayList<>();

  private class Known implements TransactionSynchronization {
    @Override
    public int getOrder() {
      return 7;
    }

    @Override
    public void beforeCommit(boolean readOnly) {
      calls.add("before commit, read only: " + readOnly);
    }
  }

  private class WithAnotherCallback extends Known {
    @Override
    public void afterCommit() {
      calls.add("after commit");
    }
  }

  @Test
  void passesCallsOn() {
    var traced = (TransactionSynchronization) TracedSynchronization.of(new Known(), null, null);

    traced.beforeCommit(true);

    assertThat(traced.getOrder()).isEqualTo(7);
    assertThat(calls).containsExactly("before commit, read only: true");
  }

  @Test
  void leavesASynchronizationAloneThatWouldMissACall() {
    assertThat(TracedSynchronization.of(new Known(), null, null)).isNotNull();
    assertThat(TracedSynchronization.of(new WithAnotherCallback(), null, null)).isNull();
    assertThat(TracedSynchronization.of(new WithAnotherCallback() {}, null, null))
        .as("inherited")
        .isNull();
  }
}
