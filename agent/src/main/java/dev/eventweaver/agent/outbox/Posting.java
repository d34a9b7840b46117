package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.DeliveryStore;
import dev.eventweaver.agent.outbox.codec.Unstorable;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.database.Database.Standing;
import dev.eventweaver.agent.outbox.database.Database.Work;
import dev.eventweaver.agent.outbox.relay.Addressee;
import dev.eventweaver.agent.outbox.relay.Office;
import dev.eventweaver.agent.outbox.relay.Station;
import dev.eventweaver.agent.outbox.table.Letter;
import dev.eventweaver.agent.outbox.table.OutboxTable;
import dev.eventweaver.agent.outbox.table.Unusable;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Phase;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** The publisher's side: turns a delivery into a row. */
final class Posting {
  /** Where the queues stop a cycle, too. The listener that goes past it ends as a dead letter. */
  private static final int MAX_DEPTH = 10_000;

  private final Stations stations;
  private final Office office;

  Posting(Stations stations) {
    this.stations = stations;
    office = stations.office;
  }

  /** As {@link DeliveryStore#store}. */
  @Nullable String store(Call call, @Nullable Object key, Object strand) {
    Addressee addressee = office.addresses().find(call.target());
    if (addressee == null) {
      return "the agent could not call it without a publication; if it is written against core, upgrade eventweaver-core";
    }
    CallableListener receiver = addressee.receiver();
    try {
      vet(addressee);
      Station station =
          stations.of(receiver.context() != null ? receiver.context() : call.context());
      Letter letter =
          new Letter(
              addressee.address(),
              call.event().getClass().getName(),
              addressee.codec().write(call.event()),
              office.strands().of(receiver, key, strand),
              key != null,
              office.tracer().origins().describe(call.publication()));
      post(call, station, letter, () -> station.wake(letter, addressee));
      return null;
    } catch (Unusable | Unstorable refusal) {
      awaitStrand(call, key, strand);
      return refusal.getMessage();
    }
  }

  private void vet(Addressee addressee) throws Unusable {
    Object context = addressee.receiver().context();
    Phase phase = addressee.receiver().info().phase();
    if (phase != null && phase != Phase.AFTER_COMMIT) {
      throw new Unusable("it runs " + phase + ", and a rollback would take its row away");
    }
    if (phase != null && context != null && stations.home(context).habitat.hasModulith()) {
      throw new Unusable("Spring Modulith stores its deliveries already");
    }
    for (Addressee other : office.addresses().at(addressee.address())) {
      if (other != addressee && other.receiver().context() == context) {
        throw new Unusable(
            "its class has several listening objects, which could not be told apart after a restart");
      }
    }
  }

  private void post(Call call, Station station, Letter letter, Runnable wake) throws Unusable {
    Database database = station.database();
    Standing standing = database.standing();
    if (standing == Standing.FOREIGN) {
      throw new Unusable(
          "its event is published in a transaction that is not on "
              + database.name()
              + ", so its row could not commit with that; choose the data source with outbox-source=NAME");
    }
    try {
      if (call.publication().depth() >= MAX_DEPTH) {
        throw new SQLException(
            "It was caused by a chain of "
                + MAX_DEPTH
                + " events, which looks like an endless cycle.");
      }
      OutboxTable table = station.awaitTable(database.isHeldByCaller());
      Work<Long, RuntimeException> insert = connection -> table.insert(connection, letter);
      long row =
          standing == Standing.JOINABLE
              ? database.joining(insert, wake)
              : call.afterCommit(() -> afterCommit(station, letter, insert, wake))
                  ? 0
                  : apart(database, insert, wake);
      office.tracer().origins().stored(call.publication(), call.target().info(), row);
    } catch (SQLException e) {
      database.doom();
      throw new DeliveryStore.Refused(failure(station, letter, e));
    }
  }

  private static long apart(Database database, Work<Long, RuntimeException> insert, Runnable wake)
      throws SQLException {
    long row = database.apart(insert);
    wake.run();
    return row;
  }

  /** It is logged too, since a transaction's last callbacks have no caller to fail. */
  private static void afterCommit(
      Station station, Letter letter, Work<Long, RuntimeException> insert, Runnable wake) {
    try {
      apart(station.database(), insert, wake);
    } catch (SQLException e) {
      RuntimeException failure = failure(station, letter, e);
      Log.error(failure.getMessage() + " Its transaction had committed already.");
      throw failure;
    }
  }

  private static RuntimeException failure(Station station, Letter letter, SQLException cause) {
    return new IllegalStateException(
        "Eventweaver could not store %s for %s in %s: %s"
            .formatted(
                letter.event(), letter.address().listener(), station.name(), cause.getMessage()),
        cause);
  }

  /** As {@link DeliveryStore#awaitStrand}. */
  boolean awaitStrand(Call call, @Nullable Object key, Object strand) {
    boolean clear = true;
    for (Station station : stations.all()) {
      Addressee addressee = station.isBusy() ? office.addresses().find(call.target()) : null;
      if (addressee != null) {
        clear &=
            station.awaitStrand(
                addressee.address().listener(),
                office.strands().of(addressee.receiver(), key, strand));
      }
    }
    return clear;
  }
}
