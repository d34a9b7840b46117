package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.table.Address;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.outbox.table.Letter;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.Schema;
import dev.eventweaver.agent.outbox.table.Unusable;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import dev.eventweaver.agent.support.option.Key;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One outbox table, with the threads that deliver from it. */
public final class Station {
  /** How long a thread that may hold a connection waits for work that needs another. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final Duration FRESH = Duration.ofSeconds(1);

  private static final long GLANCE_NANOS = 10_000_000;

  private final Database database;
  private final Schema schema;
  private final Office office;
  private final Predicate<Addressee> serves;
  private final Schedule schedule;
  private final Sweeper sweeper;
  private final AtomicBoolean started = new AtomicBoolean();
  private final AtomicBoolean troubled = new AtomicBoolean();
  private volatile @Nullable OutboxTable table;
  private volatile @Nullable Unusable refusal;
  private volatile boolean connected;
  private volatile int workers = 1;
  private volatile List<Backlog> backlog = List.of();
  private @Nullable Errand<OutboxTable> opening;
  private @Nullable Errand<List<Backlog>> census;

  /**
   * Opens nothing yet.
   *
   * @param serves which listeners may be given its rows now
   */
  public Station(Database database, Schema schema, Office office, Predicate<Addressee> serves) {
    this.database = database;
    this.schema = schema;
    this.office = office;
    this.serves = serves;
    schedule = new Schedule(this::deliverNext, () -> workers, this::sweepNow);
    sweeper = new Sweeper(this, office.addresses(), schedule);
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
    }
  }

  public boolean isStarted() {
    return started.get();
  }

  public boolean isOpen() {
    return table != null && refusal == null;
  }

  /**
   * The table, which is created if need be.
   *
   * @param impatient whether to give up if the pool has no connection to spare
   */
  public OutboxTable awaitTable(boolean impatient) throws SQLException, Unusable {
    while (true) {
      Unusable refused = refusal;
      OutboxTable open = table;
      if (refused != null) {
        throw refused;
      }
      if (open != null) {
        return open;
      }
      Errand<OutboxTable> errand = opening();
      if (!errand.await(PATIENCE) && impatient && !connected) {
        throw new Unusable(name() + " could not be opened yet, for want of a free connection");
      }
      Exception failure = errand.failure();
      if (failure instanceof Unusable unusable) {
        refusal = unusable;
      } else if (failure != null) {
        throw failure instanceof SQLException sql ? sql : new SQLException(failure);
      }
    }
  }

  private synchronized Errand<OutboxTable> opening() {
    if (opening == null || opening.failure() != null) {
      connected = false;
      opening = Errand.start("outbox-opener", () -> database.alone(this::open));
    }
    return opening;
  }

  private OutboxTable open(Connection connection) throws SQLException, Unusable {
    connected = true;
    OutboxTable opened = schema.open(connection);
    if (String.valueOf(connection.getMetaData().getURL()).startsWith("jdbc:h2:mem:")) {
      Log.warnOnce(
          "Durable deliveries go to "
              + name()
              + ", which is in memory and so is lost with this process. Use a database that lasts, or outbox-file= for an embedded file.");
    }
    workers = Math.min(database.workers(), office.options().get().count(Key.THREADS));
    table = opened;
    return opened;
  }

  /** Called once a row is committed. */
  public void wake(Letter letter, Addressee addressee) {
    if (serves.test(addressee)) {
      start();
      schedule.wake(letter.address().listener(), letter.strand());
    }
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
    return schedule.awaitStrand(listener, strand, PATIENCE);
  }

  /** Delivers what is due to some listeners, until there is none or the deadline has passed. */
  public void drain(Predicate<String> listeners, long deadline) {
    if (isStarted() && !troubled.get()) {
      sweeper.awaitSweep(deadline);
      schedule.awaitIdle(listeners, troubled::get, deadline);
    }
  }

  /** The same for a caller that may hold a listener's monitor, which is released meanwhile. */
  public void drain(Predicate<String> listeners, long deadline, Object monitor) {
    if (!Thread.holdsLock(monitor)) {
      drain(listeners, deadline);
    } else if (!schedule.isWorker()) {
      Errand<Boolean> errand =
          Errand.start(
              "outbox-drain",
              () -> {
                drain(listeners, deadline);
                return true;
              });
      while (!errand.await(Duration.ZERO)) {
        Monitors.until(monitor, () -> false, System.nanoTime() + GLANCE_NANOS);
      }
    }
  }

  /** Ends the threads. Rows can still be stored afterwards. */
  public void stop(long deadline) {
    started.set(true);
    sweeper.stop();
    schedule.stop(Math.max(deadline - System.nanoTime(), FRESH.toNanos()));
  }

  /** At most a second old, unless the database takes longer than that to answer. */
  public List<Backlog> backlog() {
    return count(FRESH, FRESH);
  }

  /** Says which of some listeners have rows left. */
  public void report(Predicate<String> listeners, String sequel) {
    for (Backlog rows : count(Duration.ZERO, troubled.get() ? FRESH : PATIENCE)) {
      if (listeners.test(rows.listener())) {
        Log.warn(
            "%s for %s (%s dead) %s kept in %s, %s."
                .formatted(
                    Text.count(rows.waiting() + rows.dead(), "row", "rows"),
                    rows.listener(),
                    rows.dead(),
                    rows.waiting() + rows.dead() == 1 ? "is" : "are",
                    name(),
                    sequel));
      }
    }
  }

  private List<Backlog> count(Duration age, Duration patience) {
    OutboxTable open = table;
    if (open == null || refusal != null) {
      return List.of();
    }
    Errand<List<Backlog>> errand;
    synchronized (this) {
      if (census == null || census.isStale(age)) {
        census = Errand.start("outbox-census", () -> backlog = database.alone(open::backlog));
      }
      errand = census;
    }
    errand.await(patience);
    return backlog;
  }

  /** The listener that gets the rows with this address, if this JVM has one that is ready. */
  public @Nullable Addressee addressee(Address address) {
    for (Addressee addressee : office.addresses().at(address)) {
      if (serves.test(addressee)) {
        return addressee;
      }
    }
    return null;
  }

  private boolean deliverNext(long strand) {
    OutboxTable open = table;
    return open != null && refusal == null && new Courier(this, office, open).deliverNext(strand);
  }

  void sweepIn(long millis) {
    sweeper.sweepIn(millis);
  }

  void leave(long strand) {
    sweeper.leave(strand);
  }

  void refuse(Unusable why) {
    refusal = why;
    Log.error(
        "Nothing is stored in the outbox or delivered from it, because " + why.getMessage() + ".");
  }

  void troubled(Throwable cause) {
    if (troubled.compareAndSet(false, true)) {
      Log.error(
          "Deliveries from %s have stopped, and go on by themselves once it can be reached: %s"
              .formatted(name(), Text.describe(cause)));
    }
  }

  void recovered() {
    if (troubled.compareAndSet(true, false)) {
      Log.info("Deliveries from " + name() + " go on.");
    }
  }
}
