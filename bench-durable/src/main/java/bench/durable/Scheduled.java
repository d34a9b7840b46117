package bench.durable;

import static java.util.Objects.requireNonNull;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.task.helper.OneTimeTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import java.time.Duration;
import java.time.Instant;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * The quick listener as a task of db-scheduler, which is scheduled in the publisher's transaction.
 */
final class Scheduled {
  static final String TABLE = "scheduled_tasks";

  private final OneTimeTask<Integer> task;
  private final Scheduler scheduler;

  Scheduled(JdbcTemplate jdbc, TransactionTemplate transaction) {
    jdbc.execute(
        "CREATE TABLE "
            + TABLE
            + " (task_name TEXT NOT NULL, task_instance TEXT NOT NULL, task_data BYTEA, execution_time TIMESTAMPTZ NOT NULL, picked BOOLEAN NOT NULL, picked_by TEXT, last_success TIMESTAMPTZ, last_failure TIMESTAMPTZ, consecutive_failures INT, last_heartbeat TIMESTAMPTZ, version BIGINT NOT NULL, priority SMALLINT, PRIMARY KEY (task_name, task_instance))");
    jdbc.execute("CREATE INDEX ON " + TABLE + " (execution_time)");
    jdbc.execute("CREATE INDEX ON " + TABLE + " (last_heartbeat)");
    task =
        Tasks.oneTime("book", Integer.class)
            .execute(
                (instance, context) ->
                    transaction.executeWithoutResult(status -> book(jdbc, instance.getData())));
    // Its default of ten seconds between polls would measure only that wait.
    scheduler =
        Scheduler.create(
                new TransactionAwareDataSourceProxy(requireNonNull(jdbc.getDataSource())), task)
            .pollUsingLockAndFetch(0.5, 3.0)
            .pollingInterval(Duration.ofMillis(20))
            .build();
    scheduler.start();
  }

  private static void book(JdbcTemplate jdbc, int id) {
    try {
      Listeners.book(jdbc, id);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  void schedule(int id) {
    scheduler.scheduleIfNotExists(task.instance("" + id, id), Instant.now());
  }

  void stop() {
    scheduler.stop();
  }
}
