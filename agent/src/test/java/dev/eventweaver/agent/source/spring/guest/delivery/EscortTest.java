package dev.eventweaver.agent.source.spring.guest.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.support.TransactionSynchronization;

class EscortTest {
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
    var escort = (TransactionSynchronization) Escort.of(new Known(), null, null);

    escort.beforeCommit(true);

    assertThat(escort.getOrder()).isEqualTo(7);
    assertThat(calls).containsExactly("before commit, read only: true");
  }

  @Test
  void leavesASynchronizationAloneThatWouldMissACall() {
    assertThat(Escort.of(new Known(), null, null)).isNotNull();
    assertThat(Escort.of(new WithAnotherCallback(), null, null)).isNull();
    assertThat(Escort.of(new WithAnotherCallback() {}, null, null)).as("inherited").isNull();
  }
}
