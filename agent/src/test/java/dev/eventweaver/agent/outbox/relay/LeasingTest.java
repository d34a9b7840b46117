package dev.eventweaver.agent.outbox.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.table.Row;
import dev.eventweaver.agent.outbox.table.TestTable;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Instances of the relay's logic on one table. A test decides when each acts, and what time it is.
 */
class LeasingTest {
  private static final long LEASE = 15_000;

  private TestTable db;
  private long nanos;
  private RelaySettings settings = new RelaySettings(LEASE, 0, 8, new RetryPolicy(2, 1_000));

  private final class Instance implements Leasing.Handler {
    final Schedule schedule = new Schedule(() -> {}, () -> {});
    final List<Runnable> unstarted = new ArrayList<>();
    final Leasing leasing =
        new Leasing(
            schedule,
            this,
            unstarted::add,
            () -> settings,
            () -> new Database.Capacity(2, 3),
            () -> nanos,
            () -> {});
    final Map<Long, Runnable> running = new TreeMap<>();
    final Map<Long, Lease> leases = new HashMap<>();
    Route route = Route.OUTBOX;

    @Override
    public Route routeOf(Row row) {
      return row.message().address().listener().equals("unknown") ? null : route;
    }

    @Override
    public boolean isPooled(Row row, Route route) {
      return route == Route.DURABLE;
    }

    @Override
    public void deliver(Lease lease) {}

    @Override
    public void retryIn(long millis) {}

    /** Sweeps, runs rounds until there is nothing to do, and returns the rows that are running. */
    Set<Long> work() throws SQLException {
      db.rows().stream()
          .filter(Row::isDue)
          .forEach(
              row ->
                  schedule.offer(
                      row.message().address().listener(),
                      route == Route.DURABLE,
                      row.message().strand()));
      while (leasing.hasWork()) {
        leasing.round(db.table.leases(), db.connection);
      }
      for (Lease lease :
          leasing.leases.stream()
              .sorted(Comparator.comparingLong(each -> each.claim.row().id()))
              .toList()) {
        if (leases.put(lease.claim.row().id(), lease) != lease) {
          running.put(lease.claim.row().id(), unstarted.remove(0));
          lease.start(nanos);
        }
      }
      return running.keySet();
    }

    Set<Long> end(long row, Outcome outcome) throws SQLException {
      leases.get(row).end(outcome);
      running.remove(row).run();
      return work();
    }

    Set<Long> succeed(long row) throws SQLException {
      return end(row, new Outcome.Delivered());
    }

    Set<Long> fail(long row) throws SQLException {
      return end(row, settings.retries().after(leases.get(row).claim.attempt(), "no \u20ac"));
    }
  }

  @BeforeEach
  void open() throws Exception {
    db = new TestTable();
  }

  @AfterEach
  void close() throws SQLException {
    db.close();
  }

  private void advance(long millis) throws SQLException {
    db.advance(millis);
    nanos += millis * 1_000_000;
  }

  @Test
  void aStrandGoesInOrderAndStrandsGoInParallel() throws SQLException {
    db.insert(1, "mailer", 7, true);
    db.insert(2, "mailer", 7, true);
    db.insert(3, "mailer", 8, true);
    db.insert(4, "unknown", 9, true);
    Instance one = new Instance();

    assertThat(one.work()).containsExactly(1L, 3L);
    assertThat(new Instance().work()).isEmpty();
    assertThat(one.succeed(1)).containsExactly(2L, 3L);
    one.succeed(2);
    one.succeed(3);
    assertThat(db.rows()).extracting(Row::id, Row::attempts).containsExactly(tuple(4L, 0));
  }

  @Test
  void rowsThatCommitLateWaitForTheirStrand() throws SQLException {
    db.insert(9, "mailer", 7, true);
    db.insert(10, "mailer", 7, true);
    Instance one = new Instance();
    one.work();
    for (long id = 1; id <= 3; id++) {
      db.insert(id, "mailer", 7, true);
    }

    assertThat(new Instance().work()).isEmpty();
    assertThat(one.succeed(9)).containsExactly(1L);
  }

  @Test
  void aLeaseIsRenewedWhileItsInstanceLives() throws SQLException {
    db.insert(1, "mailer", 7, true);
    Instance one = new Instance();
    Instance other = new Instance();
    one.work();
    for (int i = 0; i < 10; i++) {
      advance(LEASE / 3);
      one.work();
      assertThat(other.work()).isEmpty();
    }
    advance(LEASE - 1);
    assertThat(other.work()).isEmpty();
    advance(1);
    assertThat(other.work()).containsExactly(1L);
    assertThat(other.leases.get(1L).claim.attempt()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anExpiredLeaseCannotUndoItsSuccessor(boolean succeeds) throws SQLException {
    db.insert(1, "mailer", 7, true);
    Instance frozen = new Instance();
    frozen.work();
    advance(LEASE);
    new Instance().work();

    assertThat(succeeds ? frozen.succeed(1) : frozen.fail(1)).isEmpty();
    assertThat(db.rows()).singleElement().matches(row -> row.isRunning() && row.attempts() == 2);
  }

  @Test
  void failuresBackOffAndEndAsADeadLetter() throws SQLException {
    db.insert(1, "mailer", 7, false);
    db.insert(2, "mailer", 7, false);
    Instance one = new Instance();
    one.work();
    for (long backoff : new long[] {1_000, 2_000}) {
      one.fail(1);
      advance(backoff - 1);
      assertThat(one.work()).isEmpty();
      advance(1);
      assertThat(one.work()).containsExactly(1L);
    }

    assertThat(one.fail(1)).containsExactly(2L);
    assertThat(db.rows().get(0))
        .extracting(Row::dueInMillis, Row::attempts, Row::failure)
        .containsExactly(null, 3, "no " + '\\' + "u20ac");
  }

  @Test
  void aRowThatKillsItsProcessDiesAloneAfterItsRetries() throws SQLException {
    db.insert(1, "renderer", 7, true);
    db.insert(2, "renderer", 8, true);
    for (List<Long> expected : List.of(List.of(1L, 2L), List.of(1L, 2L), List.of(1L))) {
      assertThat(new Instance().work()).containsExactlyElementsOf(expected);
      advance(LEASE);
    }
    Instance last = new Instance();
    last.work();

    assertThat(last.work()).containsExactly(2L);
    assertThat(db.rows().get(0))
        .matches(
            row ->
                row.dueInMillis() == null
                    && row.attempts() == 3
                    && row.failure().contains("never ended"));
  }

  @ParameterizedTest
  @CsvSource({"OUTBOX, 7", "DURABLE, 2"})
  void noListenerGetsAllWorkers(Route route, int share) throws SQLException {
    for (long id = 1; id <= 20; id++) {
      db.insert(id, "hung", id, true);
    }
    Instance one = new Instance();
    one.route = route;
    assertThat(one.work()).hasSize(share);
    db.insert(21, "mailer", 21, true);

    assertThat(one.work()).hasSize(share + 1).contains(21L);
  }

  @Test
  void aTimeoutInterruptsAndThenGoesOnWithoutTheListener() throws SQLException {
    settings = new RelaySettings(LEASE, 2_000, 8, settings.retries());
    db.insert(1, "mailer", 7, true);
    Instance one = new Instance();
    one.work();
    one.leases.get(1L).enter();
    advance(1_999);
    one.leasing.enforceTimeout();
    assertThat(Thread.interrupted()).isFalse();
    advance(1);
    one.leasing.enforceTimeout();
    assertThat(Thread.interrupted()).isTrue();
    advance(1_000);
    one.leasing.enforceTimeout();
    one.work();

    assertThat(db.rows())
        .singleElement()
        .matches(row -> row.failure().contains("timeout=2000ms") && row.dueInMillis() == 1_000);
  }

  @Test
  void rivalsNeverShareAStrandWhateverTheOrderOfCommits() throws SQLException {
    Random random = new Random(27);
    List<Long> ids = new ArrayList<>(LongStream.rangeClosed(1, 120).boxed().toList());
    Collections.shuffle(ids, random);
    List<Instance> instances = List.of(new Instance(), new Instance(), new Instance());
    List<Long> delivered = new ArrayList<>();
    while (delivered.size() < 120) {
      Instance one = instances.get(random.nextInt(3));
      if (!ids.isEmpty() && random.nextBoolean()) {
        long id = ids.remove(0);
        db.insert(id, "mailer", 1 + id % 4, true);
      }
      if (!one.work().isEmpty() && random.nextBoolean()) {
        delivered.add(one.running.keySet().iterator().next());
        one.succeed(delivered.get(delivered.size() - 1));
      }
      assertThat(
              instances.stream().flatMap(each -> each.running.keySet().stream()).map(id -> id % 4))
          .doesNotHaveDuplicates();
    }

    assertThat(delivered).doesNotHaveDuplicates();
    assertThat(db.rows()).isEmpty();
  }

  @Test
  void quickRowsAreClaimedInBatchesAndGivenBackIfTheirWorkerHangs() throws SQLException {
    settings = new RelaySettings(LEASE, 0, 2, new RetryPolicy(10, 1_000));
    Instance one = new Instance();
    for (long id = 1; id <= 60; id++) {
      db.insert(id, "mailer", id, true);
      one.schedule.offer("mailer", false, id);
    }
    while (one.leasing.leases.size() < 4) {
      one.leasing.leases.forEach(lease -> lease.end(new Outcome.Delivered()));
      one.leasing.round(db.table.leases(), db.connection);
      if (one.leasing.leases.size() < 4) {
        one.unstarted.remove(0).run();
      }
    }
    assertThat(one.unstarted).hasSize(1);
    Lease hung = one.leasing.leases.iterator().next();
    hung.start(nanos);

    advance(Leasing.WAIT_NANOS / 1_000_000);
    assertThat(one.leasing.hasWork()).isTrue();
    one.leasing.round(db.table.leases(), db.connection);

    assertThat(db.rows())
        .filteredOn(row -> row.attempts() > 0)
        .extracting(Row::id)
        .containsExactly(hung.claim.row().id());
  }
}
