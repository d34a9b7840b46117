package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.database.EmbeddedDatabase;
import dev.eventweaver.agent.outbox.table.Address;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.outbox.table.Dialect;
import dev.eventweaver.agent.outbox.table.OutboxMessage;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.Row;
import dev.eventweaver.agent.outbox.table.Schema;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One outbox table, with the threads that write to it and deliver from it. */
public final class TableRelay {
  /** How long to wait for a connection, for a thread that is not known to hold one. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** The same for one that does: all the others may be waiting here too. */
  private static final Duration HOLDERS_PATIENCE = Duration.ofMillis(500);

  private static final Duration FRESH = Duration.ofSeconds(1);
  private static final long GLANCE_NANOS = 10_000_000;

  private final Database database;
  private final Schema schema;
  private final RelayContext shared;
  private final Predicate<StoredListener> serves;
  private final TableOpener opener;
  private final RowWriter writer;
  private final BacklogCount backlog;
  private final Schedule schedule;
  private final Sweeper sweeper;
  private final Leasing leasing;
  private final RelayLoop loop;
  private final AtomicInteger workerNumbers = new AtomicInteger();
  private final ThreadPoolExecutor workers =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          30,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          work -> Threads.daemon("outbox-" + workerNumbers.incrementAndGet(), work));
  private final AtomicBoolean started = new AtomicBoolean();
  private final AtomicBoolean troubled = new AtomicBoolean();
  private volatile Database.Capacity poolCapacity = new Database.Capacity(1, 1);

  private volatile Runnable afterEnd = () -> {};

  /**
   * Opens nothing yet.
   *
   * @param serves which listeners may be given its rows now
   */
  public TableRelay(
      Database database, Schema schema, RelayContext shared, Predicate<StoredListener> serves) {
    this.database = database;
    this.schema = schema;
    this.shared = shared;
    this.serves = serves;
    opener = new TableOpener(database, schema, name());
    writer = new RowWriter(database, opener, name());
    backlog = new BacklogCount(database, opener, name());
    schedule = new Schedule(this::wakeLoop, this::sweepNow);
    sweeper = new Sweeper(this, shared, schedule);
    leasing =
        new Leasing(
            schedule,
            new Listeners(),
            workers,
            shared::settings,
            () -> poolCapacity,
            System::nanoTime,
            this::wakeLoop);
    loop =
        new RelayLoop(
            leasing,
            this::round,
            () -> shared.settings().timeoutMillis() > 0,
            () -> {
              workers.shutdown();
              afterEnd.run();
            });
  }

  public Database database() {
    return database;
  }

  /** For messages: "the table eventweaver_outbox in the data source orders". */
  public String name() {
    return "the table " + schema.table() + " in " + database.name();
  }

  /** Begins to look for rows, unless it has before. */
  public void start() {
    if (!started.get() && started.compareAndSet(false, true)) {
      sweeper.start();
      loop.start();
    }
  }

  public boolean isStarted() {
    return started.get();
  }

  public boolean isOpen() {
    return opener.table() != null;
  }

  /** Why the latest try to open it failed, if it did. */
  public @Nullable Refusal refusal() {
    return opener.refusal();
  }

  /**
   * The table, which is created if need be. A caller that may hold a connection gives up soon if
   * the pool has no other.
   */
  public OutboxTable awaitTable() throws Refusal {
    OutboxTable open = opener.table();
    return open != null ? open : opener.await(patience());
  }

  /** The same with a new try, whatever the last one found. */
  public OutboxTable awaitTableAnew() throws Refusal {
    opener.retry();
    return awaitTable();
  }

  /** This table has been dropped. */
  public void forget(OutboxTable gone) {
    opener.forget(gone);
  }

  /** Stores a row apart from the caller's connections, and returns its id. */
  public long write(OutboxMessage message) throws Refusal, SQLException {
    return writer.write(message, patience());
  }

  private Duration patience() {
    return database instanceof EmbeddedDatabase
        ? Duration.ofDays(1)
        : database.isHeldByCaller() ? HOLDERS_PATIENCE : PATIENCE;
  }

  /** Called once a row is committed. */
  public void wake(OutboxMessage message, StoredListener stored) {
    if (serves.test(stored)) {
      start();
      schedule.wake(
          message.address().listener(), isPooled(stored, message.route()), message.strand());
    }
  }

  boolean isPooled(StoredListener stored, Route route) {
    return route == Route.DURABLE || database.isTransactional(stored.callable());
  }

  private void wakeLoop() {
    loop.wake();
  }

  public void sweepNow() {
    sweeper.sweepNow();
  }

  /** Whether a row is being delivered, or about to be. */
  public boolean isBusy() {
    return isOpen() && schedule.isBusy();
  }

  /** Waits until the strand's due rows are delivered. Returns false if it cannot. */
  public boolean awaitStrand(String listener, long strand) {
    return schedule.awaitStrand(listener, strand, isWorker(), PATIENCE);
  }

  private boolean isWorker() {
    return shared.strands().current() != null;
  }

  /**
   * Delivers what is due to some listeners, until there is none or the deadline has passed. A
   * worker would wait for itself.
   */
  public void drain(Predicate<String> listeners, long deadline) {
    if (isStarted() && !troubled.get() && !isWorker()) {
      sweeper.awaitSweep(deadline);
      schedule.awaitIdle(listeners, troubled::get, deadline);
    }
  }

  /** The same for a caller that may hold a listener's monitor, which is released meanwhile. */
  public void drain(Predicate<String> listeners, long deadline, Object monitor) {
    if (!Thread.holdsLock(monitor)) {
      drain(listeners, deadline);
    } else if (!isWorker()) {
      BackgroundCall<Boolean> call =
          BackgroundCall.start(
              "outbox-drain",
              () -> {
                drain(listeners, deadline);
                return true;
              });
      while (!call.await(Duration.ZERO)) {
        Monitors.until(monitor, () -> false, System.nanoTime() + GLANCE_NANOS);
      }
    }
  }

  /**
   * Starts no more deliveries, and waits for those that run. Rows can still be stored afterwards.
   */
  public void stop(long deadline) {
    started.set(true);
    schedule.stop();
    sweeper.stop();
    writer.stop();
    loop.stop(isWorker() ? 0 : Math.max(deadline - System.nanoTime(), FRESH.toNanos()));
  }

  /** After a stop: gives a sweep that is under way a moment to end. */
  public void awaitSweeperEnd() {
    sweeper.awaitEnd();
  }

  /** After a stop: runs a task once no delivery needs the database any more, which may be now. */
  public void whenIdle(Runnable task) {
    afterEnd = task;
    if (!leasing.hasLeases()) {
      task.run();
    }
  }

  /** As it was counted last, at most a second ago if the database answers within the patience. */
  public List<Backlog> backlog(Duration patience) {
    backlog.renew(FRESH, patience);
    return backlog.latest();
  }

  /** Says which of some listeners have rows left. False if the database does not answer in time. */
  public boolean report(Predicate<String> listeners, String sequel, long deadline) {
    Duration left =
        Duration.ofNanos(
            Math.max(FRESH.toNanos(), Math.min(deadline - System.nanoTime(), PATIENCE.toNanos())));
    if (!backlog.renew(Duration.ZERO, troubled.get() ? FRESH : left)) {
      return false;
    }
    backlog.log(listeners, sequel);
    return true;
  }

  /** The listener that gets the rows with this address, if this JVM has one that is ready. */
  public @Nullable StoredListener listenerAt(Address address) {
    for (StoredListener stored : shared.listeners().at(address)) {
      if (serves.test(stored)) {
        return stored;
      }
    }
    return null;
  }

  /** For a sweep: the table, unless it has been dropped and nobody has made it again. */
  @Nullable OutboxTable tableToSweep() throws Refusal, SQLException {
    OutboxTable open = opener.table();
    poolCapacity = database.capacity();
    if ((open != null || opener.isLost()) && !database.inOwnConnection(schema::exists)) {
      if (open != null) {
        forget(open);
      }
      return null;
    }
    return opener.await(null);
  }

  private boolean round() {
    OutboxTable open = opener.table();
    try {
      if (open != null) {
        poolCapacity = database.capacity();
        return database.inOwnConnection(
            connection -> {
              leasing.round(open.leases(), connection);
              return true;
            });
      }
    } catch (SQLException | RuntimeException e) {
      if (open == null || open.rejectionOf(e) != Dialect.Rejection.NO_TABLE) {
        troubled(e);
        return false;
      }
      forget(open);
    }
    leasing.forgetEnded();
    schedule.clear();
    return !leasing.hasLeases();
  }

  void troubled(Exception cause) {
    if (troubled.compareAndSet(false, true)) {
      schedule.nudge();
      Log.error(
          cause instanceof Refusal refusal && refusal.kind() != Refusal.Kind.CONNECTION
              ? "Nothing is stored in the outbox or delivered from it, because "
                  + cause.getMessage()
                  + "."
              : "Deliveries from %s have stopped, and go on by themselves once it can be reached: %s"
                  .formatted(
                      name(),
                      cause instanceof Refusal ? cause.getMessage() : Text.describe(cause)));
    }
  }

  void recovered() {
    if (troubled.compareAndSet(true, false)) {
      Log.info("Deliveries from " + name() + " go on.");
    }
  }

  private final class Listeners implements Leasing.Handler {
    @Override
    public @Nullable Route routeOf(Row row) {
      OutboxMessage message = row.message();
      StoredListener stored = listenerAt(message.address());
      return stored == null || !stored.codec().knows(message.event())
          ? null
          : shared.routeOf(stored, message.event(), message.route());
    }

    @Override
    public boolean isPooled(Row row, Route route) {
      StoredListener stored = listenerAt(row.message().address());
      return stored != null && TableRelay.this.isPooled(stored, route);
    }

    @Override
    public void deliver(Lease lease) {
      StoredListener stored = listenerAt(lease.claim.row().message().address());
      OutboxTable open = opener.table();
      if (stored == null || open == null) {
        lease.end(new Outcome.Released(null));
      } else if (!new DeliveryAttempt(shared, database, open, lease, stored).run()) {
        sweeper.leave(lease.strand.id);
      }
    }

    @Override
    public void retryIn(long millis) {
      sweeper.sweepIn(millis);
    }
  }
}
