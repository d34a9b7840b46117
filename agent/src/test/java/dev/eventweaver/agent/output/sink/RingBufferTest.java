package dev.eventweaver.agent.output.sink;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@SuppressWarnings(
    "ThreadPriorityCheck") // The ring has nothing to block on, so the sides take turns.
class RingBufferTest {
  private static final int THREADS = 4;
  private static final int EACH = 50_000;

  private record Item(int thread, int number) {}

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void eachAcceptedItemComesOutOnceAndInItsThreadsOrder() {
    RingBuffer<Item> ring = new RingBuffer<>(1024);
    for (int i = 0; i < THREADS; i++) {
      int thread = i;
      new Thread(() -> produce(ring, thread)).start();
    }

    int[] next = new int[THREADS];
    while (ring.taken() < THREADS * EACH) {
      Item item = ring.poll();
      if (item == null) {
        Thread.yield();
      } else {
        assertThat(item.number()).isEqualTo(next[item.thread()]++);
      }
    }
    assertThat(next).containsOnly(EACH);
    assertThat(ring.poll()).isNull();
  }

  private static void produce(RingBuffer<Item> ring, int thread) {
    for (int number = 0; number < EACH; number++) {
      while (ring.offer(new Item(thread, number)) == RingBuffer.FULL) {
        Thread.yield();
      }
    }
  }
}
