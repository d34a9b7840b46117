package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.DeliveryStore;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.dispatch.rule.Route;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.database.PooledDatabase;
import dev.eventweaver.agent.outbox.relay.RelayContext;
import dev.eventweaver.agent.outbox.relay.StoredListener;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.outbox.table.Dialect;
import dev.eventweaver.agent.outbox.table.OutboxMessage;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.support.model.Phase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The publisher's side: turns a delivery into a row, and never commits, fails or blocks what the
 * application did not ask for.
 */
final class OutboxWriter {
  /** Where the queues stop a cycle, too. The listener that goes past it ends as a dead letter. */
  private static final int MAX_DEPTH = 10_000;

  private final Relays relays;
  private final RelayContext shared;

  OutboxWriter(Relays relays) {
    this.relays = relays;
    shared = relays.shared;
  }

  /** As {@link DeliveryStore#prepare}. */
  DeliveryStore.NewRow prepare(Call call, Route route, @Nullable Object key, Object strand)
      throws Refusal {
    StoredListener stored = shared.listeners().find(call.target());
    if (stored == null) {
      throw new Refusal(
          Refusal.Kind.LISTENER,
          "the agent could not call it without a publication; if it is written against core, upgrade eventweaver-core");
    }
    vet(stored);
    CallableListener listener = stored.callable();
    TableRelay relay = relays.of(listener.context() != null ? listener.context() : call.context());
    EventCodec.Encoded row = Codecs.encode(stored.codec(), call, false);
    OutboxMessage message =
        new OutboxMessage(
            stored.address(),
            row.eventClass(),
            row.json(),
            row.extended(),
            shared.strands().of(listener, key, strand),
            key != null,
            route,
            shared.tracer().origins().describe(call.publication()));
    return new Insertion(call, stored, relay, message);
  }

  /** Refuses a listener whose deliveries could never be stored. */
  void vet(StoredListener stored) throws Refusal {
    Object context = stored.callable().context();
    Phase phase = stored.callable().info().phase();
    if (phase != null && phase != Phase.AFTER_COMMIT) {
      throw new Refusal(
          Refusal.Kind.LISTENER, "it runs " + phase + ", and a rollback would take its row away");
    }
    if (phase != null && context != null && relays.state(context).container.hasModulith()) {
      throw new Refusal(Refusal.Kind.LISTENER, "Spring Modulith stores its deliveries already");
    }
    for (StoredListener other : shared.listeners().at(stored.address())) {
      // By target: threads that look at the listeners at once each get objects of their own.
      if (other.callable().target() != stored.callable().target()
          && other.callable().context() == context) {
        throw new Refusal(
            Refusal.Kind.LISTENER,
            "its class has several listening objects, which could not be told apart after a restart");
      }
    }
  }

  /** As {@link DeliveryStore#awaitStrand}. */
  boolean awaitStrand(Call call, @Nullable Object key, Object strand) {
    boolean clear = true;
    for (TableRelay relay : relays.all()) {
      StoredListener stored = relay.isBusy() ? shared.listeners().find(call.target()) : null;
      if (stored != null) {
        clear &=
            relay.awaitStrand(
                stored.address().listener(), shared.strands().of(stored.callable(), key, strand));
      }
    }
    return clear;
  }

  private interface Insert {
    long into(OutboxTable table) throws SQLException, Refusal;
  }

  /** The table was dropped since it was opened. */
  private static final class Dropped extends SQLException {}

  private final class Insertion implements DeliveryStore.NewRow {
    private final Call call;
    private final StoredListener stored;
    private final TableRelay relay;
    private final Database database;
    private final OutboxMessage message;

    Insertion(Call call, StoredListener stored, TableRelay relay, OutboxMessage message) {
      this.call = call;
      this.stored = stored;
      this.relay = relay;
      this.message = message;
      database = relay.database();
    }

    @Override
    public boolean needsPool() {
      return database instanceof PooledDatabase;
    }

    @Override
    public boolean join() throws Refusal {
      Database.Joined transaction = null;
      try {
        transaction = call.isAfterTransaction() ? null : database.join();
        if (call.publication().depth() >= MAX_DEPTH) {
          throw new SQLException(
              "It was caused by a chain of "
                  + MAX_DEPTH
                  + " events, which looks like an endless cycle.");
        }
        if (transaction != null) {
          join(transaction);
        } else {
          // While a refusal can still leave the listener as written.
          relay.awaitTable();
        }
        return transaction != null;
      } catch (SQLException e) {
        if (transaction != null) {
          transaction.markRollbackOnly();
        }
        throw failure(e);
      }
    }

    private void join(Database.Joined transaction) throws SQLException, Refusal {
      Connection connection = transaction.connection();
      trace(
          withTable(
              table -> {
                if (!transaction.isVerified()) {
                  if (!table.isReachedBy(connection)) {
                    throw new Refusal(
                        Refusal.Kind.CONNECTION,
                        "its publisher's connection leads to another database, or is another user's, than "
                            + relay.name()
                            + ", so no worker would find its row; use defer=, or outbox-file= to store in an embedded file after each commit");
                  }
                  reject(table.foresee(connection));
                }
                long id = insert(table, connection, table.survivesErrors());
                transaction.add(this::wake, same -> table.discard(same, id));
                return id;
              }));
    }

    @Override
    public void postponed() {
      trace(0);
    }

    @Override
    public void write() throws Refusal {
      try {
        trace(
            withTable(
                table -> {
                  Optional<Long> id =
                      database.onIdleConnection(connection -> insertIfAble(table, connection));
                  try {
                    return id.isPresent() ? id.get() : relay.write(message);
                  } catch (SQLException e) {
                    reject(table.rejectionOf(e));
                    throw e;
                  }
                }));
        wake();
      } catch (SQLException e) {
        throw failure(e);
      }
    }

    /** Empty if this connection cannot store the row, which another may. */
    private Optional<Long> insertIfAble(OutboxTable table, Connection connection)
        throws SQLException {
      try {
        return table.isReachedBy(connection) && !connection.isReadOnly()
            ? Optional.of(insert(table, connection, true))
            : Optional.empty();
      } catch (Refusal mayNotWrite) {
        return Optional.empty();
      }
    }

    private long insert(OutboxTable table, Connection connection, boolean survivesErrors)
        throws SQLException, Refusal {
      try {
        return table.insert(connection, message);
      } catch (SQLException e) {
        reject(survivesErrors ? table.rejectionOf(e) : null);
        throw e;
      }
    }

    private void reject(Dialect.@Nullable Rejection rejection) throws Dropped, Refusal {
      if (rejection == Dialect.Rejection.NO_TABLE) {
        throw new Dropped();
      }
      if (rejection == Dialect.Rejection.MAY_NOT_WRITE) {
        throw new Refusal(
            Refusal.Kind.CONNECTION,
            "the connection may not write to "
                + relay.name()
                + ", as it is read-only, a replica's or without the right; publish in a transaction that may write, or grant INSERT");
      }
    }

    /** A table that was dropped, as by a test's clean-up, is made again. */
    private long withTable(Insert insert) throws SQLException, Refusal {
      for (int round = 0; round < 2; round++) {
        OutboxTable table = relay.awaitTable();
        try {
          return insert.into(table);
        } catch (Dropped e) {
          relay.forget(table);
        }
      }
      throw new Refusal(
          Refusal.Kind.CONNECTION, "its publisher's connection does not find " + relay.name());
    }

    private void wake() {
      relay.wake(message, stored);
    }

    private void trace(long row) {
      shared
          .tracer()
          .origins()
          .stored(
              call.publication(), call.target().info(), RelayContext.modeOf(message.route()), row);
    }

    private DeliveryStore.PublisherFailure failure(SQLException cause) {
      return new DeliveryStore.PublisherFailure(
          new IllegalStateException(
              "Eventweaver could not store %s for %s in %s: %s"
                  .formatted(
                      message.event(),
                      message.address().listener(),
                      relay.name(),
                      cause.getMessage()),
              cause));
    }
  }
}
