package dev.eventweaver.agent.dispatch.queue;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SerialQueueTest {
  private final Workers workers = new Workers(() -> {});
  private final Semaphore gate = new Semaphore(0);

  @AfterEach
  void stop() {
    gate.release();
    workers.stop();
  }

  private SerialQueue queue() {
    SerialQueue.Owner owner =
        new SerialQueue.Owner() {
          @Override
          public String name() {
            return "lane";
          }

          @Override
          public long excess() {
            return OverflowLimit.MAX;
          }

          @Override
          public boolean ends(SerialQueue queue) {
            return false;
          }
        };
    return new SerialQueue(workers, owner, "strand");
  }

  private static Job offer(SerialQueue queue, boolean mayRunOutOfTurn, Runnable work) {
    Job job =
        new Job("strand", mayRunOutOfTurn) {
          @Override
          protected void run() {
            work.run();
          }
        };
    assertThat(queue.offer(job, Long.MAX_VALUE)).isTrue();
    return job;
  }

  private void occupyTheWorker() {
    Semaphore entered = new Semaphore(0);
    offer(
        queue(),
        false,
        () -> {
          entered.release();
          gate.acquireUninterruptibly();
        });
    entered.acquireUninterruptibly();
  }

  @Test
  void aHelperRunsTheBacklogInOrderAndNoFurtherThanItsOwnJob() {
    occupyTheWorker();
    SerialQueue queue = queue();
    List<Integer> log = new ArrayList<>();
    List<Job> jobs =
        IntStream.range(0, 100).mapToObj(i -> offer(queue, false, () -> log.add(i))).toList();

    while (!jobs.get(69).isDone()) {
      assertThat(queue.help(jobs.get(69))).isTrue();
    }

    assertThat(queue.help(jobs.get(69))).isFalse();
    assertThat(log).hasSize(70);
    assertThat(jobs.get(70).hasBegun()).isFalse();
    assertThat(queue.lastOf("strand")).isSameAs(jobs.get(99));
    gate.release();
    assertThat(jobs.get(99).await()).isTrue();
    assertThat(log).isEqualTo(IntStream.range(0, 100).boxed().toList());
  }

  @Test
  void helpersAndWorkersTakeTurnsWithoutLosingOrder() throws InterruptedException {
    int each = 50_000;
    List<SerialQueue> queues = List.of(queue(), queue(), queue(), queue());
    int[][] inOrder = new int[queues.size()][3];
    List<Thread> publishers = new ArrayList<>();
    for (int p = 0; p < 3; p++) {
      int publisher = p;
      Random random = new Random(p);
      publishers.add(
          new Thread(
              () -> {
                for (int n = 0; n < each; n++) {
                  for (int l = 0; l < queues.size(); l++) {
                    int number = n;
                    int[] counts = inOrder[l];
                    Job job =
                        offer(
                            queues.get(l),
                            random.nextBoolean(),
                            () -> counts[publisher] += counts[publisher] == number ? 1 : each);
                    if (random.nextInt(100) == 0) {
                      queues.get(l).help(job);
                    }
                  }
                }
              }));
    }
    publishers.forEach(Thread::start);
    for (Thread publisher : publishers) {
      publisher.join();
    }

    assertThat(queues).allMatch(queue -> queue.awaitFewerThan(1));
    assertThat(Arrays.stream(inOrder).flatMapToInt(Arrays::stream)).containsOnly(each);
  }

  @Test
  void onlyAJobThatMayRunsOutOfTurnAndThenOnce() {
    occupyTheWorker();
    SerialQueue queue = queue();
    List<String> log = new ArrayList<>();
    Job bound = offer(queue, false, () -> log.add("bound"));
    Job free = offer(queue, true, () -> log.add("free"));

    bound.runOutOfTurn();
    free.runOutOfTurn();
    free.runOutOfTurn();
    gate.release();

    assertThat(free.await()).isTrue();
    assertThat(log).containsExactly("free", "bound");
  }

  private static Reservation reserve(SerialQueue queue) {
    Reservation place = new Reservation("strand");
    assertThat(queue.offer(place, Long.MAX_VALUE)).isTrue();
    return place;
  }

  @Test
  void aReservationKeepsItsPlaceWithoutAThread() {
    SerialQueue queue = queue();
    List<String> log = new ArrayList<>();
    Reservation filled = reserve(queue);
    Reservation cancelled = reserve(queue);
    Job last = offer(queue, false, () -> log.add("last"));

    assertThat(offer(queue(), false, () -> log.add("other")).await()).isTrue();
    assertThat(workers.busyQueues()).contains(queue);
    assertThat(last.await()).as("a wait for the caller's own reservation").isFalse();
    cancelled.cancel();
    filled.fill(
        new Job("strand", false) {
          @Override
          protected void run() {
            log.add("reserved");
          }
        });

    assertThat(last.await()).isTrue();
    assertThat(log).containsExactly("other", "reserved", "last");
  }

  @Test
  void aCancelledReservationNeedsNoWorker() {
    occupyTheWorker();
    SerialQueue queue = queue();
    reserve(queue).cancel();
    assertThat(queue.depth()).isZero();
    assertThat(workers.busyQueues()).doesNotContain(queue);
  }
}
