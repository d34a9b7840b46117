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

class LaneTest {
  private final Workers workers = new Workers(() -> {});
  private final Semaphore gate = new Semaphore(0);

  @AfterEach
  void stop() {
    gate.release();
    workers.stop();
  }

  private Lane lane() {
    Lane.Owner owner =
        new Lane.Owner() {
          @Override
          public String name() {
            return "lane";
          }

          @Override
          public long excess() {
            return Overflow.MAX;
          }

          @Override
          public boolean ends(Lane lane) {
            return false;
          }
        };
    return new Lane(workers, owner, "strand");
  }

  private static Job offer(Lane lane, boolean mayRunOutOfTurn, Runnable work) {
    Job job =
        new Job("strand", mayRunOutOfTurn) {
          @Override
          protected void run() {
            work.run();
          }
        };
    assertThat(lane.offer(job, Long.MAX_VALUE)).isTrue();
    return job;
  }

  private void occupyTheWorker() {
    Semaphore entered = new Semaphore(0);
    offer(
        lane(),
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
    Lane lane = lane();
    List<Integer> log = new ArrayList<>();
    List<Job> jobs =
        IntStream.range(0, 100).mapToObj(i -> offer(lane, false, () -> log.add(i))).toList();

    while (!jobs.get(69).isDone()) {
      assertThat(lane.help(jobs.get(69))).isTrue();
    }

    assertThat(lane.help(jobs.get(69))).isFalse();
    assertThat(log).hasSize(70);
    assertThat(jobs.get(70).hasBegun()).isFalse();
    assertThat(lane.lastOf("strand")).isSameAs(jobs.get(99));
    gate.release();
    assertThat(jobs.get(99).await()).isTrue();
    assertThat(log).isEqualTo(IntStream.range(0, 100).boxed().toList());
  }

  @Test
  void helpersAndWorkersTakeTurnsWithoutLosingOrder() throws InterruptedException {
    int each = 50_000;
    List<Lane> lanes = List.of(lane(), lane(), lane(), lane());
    int[][] inOrder = new int[lanes.size()][3];
    List<Thread> publishers = new ArrayList<>();
    for (int p = 0; p < 3; p++) {
      int publisher = p;
      Random random = new Random(p);
      publishers.add(
          new Thread(
              () -> {
                for (int n = 0; n < each; n++) {
                  for (int l = 0; l < lanes.size(); l++) {
                    int number = n;
                    int[] counts = inOrder[l];
                    Job job =
                        offer(
                            lanes.get(l),
                            random.nextBoolean(),
                            () -> counts[publisher] += counts[publisher] == number ? 1 : each);
                    if (random.nextInt(100) == 0) {
                      lanes.get(l).help(job);
                    }
                  }
                }
              }));
    }
    publishers.forEach(Thread::start);
    for (Thread publisher : publishers) {
      publisher.join();
    }

    assertThat(lanes).allMatch(lane -> lane.awaitFewerThan(1));
    assertThat(Arrays.stream(inOrder).flatMapToInt(Arrays::stream)).containsOnly(each);
  }

  @Test
  void onlyAJobThatMayRunsOutOfTurnAndThenOnce() {
    occupyTheWorker();
    Lane lane = lane();
    List<String> log = new ArrayList<>();
    Job bound = offer(lane, false, () -> log.add("bound"));
    Job free = offer(lane, true, () -> log.add("free"));

    bound.runOutOfTurn();
    free.runOutOfTurn();
    free.runOutOfTurn();
    gate.release();

    assertThat(free.await()).isTrue();
    assertThat(log).containsExactly("free", "bound");
  }
}
