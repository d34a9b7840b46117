package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.codec.EventCodec;
import dev.eventweaver.agent.outbox.codec.ManagedObjects;
import dev.eventweaver.agent.outbox.database.Database;
import dev.eventweaver.agent.outbox.database.Embedded;
import dev.eventweaver.agent.outbox.database.Joiner;
import dev.eventweaver.agent.outbox.database.Pooled;
import dev.eventweaver.agent.outbox.relay.AddressBook;
import dev.eventweaver.agent.outbox.relay.Addressee;
import dev.eventweaver.agent.outbox.relay.Office;
import dev.eventweaver.agent.outbox.relay.Station;
import dev.eventweaver.agent.outbox.relay.StrandIds;
import dev.eventweaver.agent.outbox.table.Schema;
import dev.eventweaver.agent.outbox.table.Unusable;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.option.Key;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** Which table each listener's rows are in: one for each data source, and the embedded file. */
final class Stations {
  private static final String DEFAULT_FILE = "eventweaver-outbox";

  final Office office;
  private final Engine engine;
  private final Joiner joiner;

  /** A home keeps its context alive, until {@link #prune} finds that closed. */
  private final WeakIdentityMap<Object, Home> homes = new WeakIdentityMap<>();

  /** Those that have not been stopped. */
  private final List<Station> all = new CopyOnWriteArrayList<>();

  private volatile @Nullable Embedded file;

  Stations(Engine engine) {
    this.engine = engine;
    joiner = new Joiner(engine);
    AddressBook addresses = new AddressBook(this::receivers, this::codecOf);
    office =
        new Office(
            addresses,
            new StrandIds(),
            engine.tracer(),
            engine.dispatcher()::rules,
            engine::options);
  }

  private List<CallableListener> receivers() {
    List<CallableListener> receivers = new ArrayList<>();
    engine.sources().all().forEach(source -> receivers.addAll(source.receivers()));
    return receivers;
  }

  private EventCodec codecOf(CallableListener receiver) {
    Object context = receiver.context();
    return new EventCodec(
        eventTypesOf(receiver),
        receiver.loader(),
        context == null ? ManagedObjects.NONE : home(context).habitat,
        type -> engine.open(type, EventCodec.class.getModule()));
  }

  /** A listener that inherits from a generic class declares a variable, which its info resolves. */
  private static List<Type> eventTypesOf(CallableListener receiver) {
    List<Type> types = new ArrayList<>(receiver.eventTypes());
    List<String> names = receiver.info().eventClasses();
    for (int i = 0; i < Math.min(types.size(), names.size()); i++) {
      if (types.get(i) instanceof TypeVariable) {
        Type resolved = Classes.find(names.get(i), receiver.loader());
        types.set(i, resolved != null ? resolved : types.get(i));
      }
    }
    return types;
  }

  List<Station> all() {
    return all;
  }

  Home home(Object context) {
    Home home = homes.get(context);
    return home != null ? home : homes.putIfAbsent(context, new Home(context, joiner));
  }

  private List<Home> homes() {
    return homes.keys().stream().map(homes::get).filter(Objects::nonNull).toList();
  }

  /** A listener outside Spring uses the data source of any context that has one. */
  Station of(@Nullable Object context) throws Unusable {
    if (context != null) {
      return of(home(context));
    }
    for (Home home : homes()) {
      if (home.running && of(home).database() instanceof Pooled) {
        return of(home);
      }
    }
    return embedded();
  }

  private Station of(Home home) throws Unusable {
    Station station = home.station;
    Unusable refusal = home.refusal;
    if (station != null) {
      return station;
    }
    if (refusal != null) {
      throw refusal;
    }
    try {
      // This may create beans, and so is done under no lock.
      Pooled pooled =
          option(Key.OUTBOX_FILE) != null ? null : home.habitat.database(option(Key.OUTBOX_SOURCE));
      station = pooled == null ? embedded() : stationOf(pooled);
      home.station = station;
      return station;
    } catch (Unusable e) {
      home.refusal = e;
      throw e;
    }
  }

  synchronized Station embedded() throws Unusable {
    if (file == null) {
      file = new Embedded(Objects.requireNonNullElse(option(Key.OUTBOX_FILE), DEFAULT_FILE));
    }
    return stationOf(file);
  }

  /** Contexts that share a pool share its workers. */
  private synchronized Station stationOf(Database database) throws Unusable {
    for (Station station : all) {
      if (station.database().identity() == database.identity()) {
        return station;
      }
    }
    String table = Objects.requireNonNullElse(option(Key.OUTBOX_TABLE), Schema.DEFAULT_TABLE);
    Station station =
        new Station(database, new Schema(table), office, addressee -> serves(database, addressee));
    all.add(station);
    return station;
  }

  private boolean serves(Database database, Addressee addressee) {
    Object context = addressee.receiver().context();
    Home home = context == null ? null : homes.get(context);
    Station station = home == null || !home.running ? null : home.station;
    return context == null || (station != null && station.database() == database);
  }

  private @Nullable String option(Key key) {
    List<String> values = engine.options().all(key);
    return values.isEmpty() ? null : values.get(values.size() - 1);
  }

  /** New options may have mended what was refused. */
  void forgetRefusals() {
    homes().forEach(home -> home.refusal = null);
  }

  void throwAnyRefusal() throws Unusable {
    for (Home home : homes()) {
      Unusable refusal = home.refusal;
      if (refusal != null) {
        throw refusal;
      }
    }
  }

  void started(Object context) {
    if (home(context).closing) {
      homes.remove(context);
    }
    home(context).running = true;
  }

  /** Forgets the contexts that have closed or failed to start. */
  void prune() {
    for (Object context : homes.keys()) {
      Home home = homes.get(context);
      if (home != null && !home.habitat.isActive()) {
        homes.remove(context);
        Station unused = leave(home);
        if (unused != null) {
          unused.stop(System.nanoTime());
        }
      }
    }
  }

  /** Ends a context's deliveries. Returns its station if nobody else has a use for that. */
  synchronized @Nullable Station leave(Home home) {
    home.running = false;
    home.closing = true;
    Station station = home.station;
    return station != null
            && station.database() instanceof Pooled
            && homes().stream().noneMatch(other -> other.station == station && !other.closing)
            && all.remove(station)
        ? station
        : null;
  }

  void closeFile() throws SQLException {
    Embedded open = file;
    if (open != null) {
      open.close();
    }
  }
}
