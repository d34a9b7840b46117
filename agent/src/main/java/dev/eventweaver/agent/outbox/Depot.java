package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.Target;
import dev.eventweaver.agent.engine.ContextWatcher;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.relay.Addressee;
import dev.eventweaver.agent.outbox.relay.Station;
import dev.eventweaver.agent.outbox.table.Backlog;
import dev.eventweaver.agent.outbox.table.Unusable;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.option.Key;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The outbox's life, from the first {@code durable=} rule to the exit or a detach. */
final class Depot implements ContextWatcher {
  private static final String NEXT_RUN = "for another instance or the next start";

  final Posting posting;
  private final Engine engine;
  private final Stations stations;
  private final Recovery recovery;

  private volatile boolean stopped;

  Depot(Engine engine) {
    this.engine = engine;
    stations = new Stations(engine);
    posting = new Posting(stations);
    recovery = new Recovery(engine, stations);
  }

  void start() {
    recovery.start();
  }

  void rulesChanged() {
    if (stopped) {
      return;
    }
    recovery.keepIntercepting();
    stations.forgetRefusals();
    Set<String> now = recovery.survey();
    recovery.prepare();
    if (!now.isEmpty() && !engine.options().all(Key.CARRY).isEmpty()) {
      Log.warnOnce(
          "A durable delivery has none of its publisher's context, not even that of carry=. Put what its listener needs into the event.");
    }
    Set<String> former = recovery.dropAllBut(now);
    if (!former.isEmpty()) {
      for (Station station : stations.all()) {
        station.report(former::contains, "and are still delivered although the rule is gone");
      }
    }
  }

  @Override
  public void started(Object context) {
    if (!stopped) {
      stations.started(context);
      recovery.survey();
      recovery.prepare();
    }
  }

  @Override
  public void closing(Object context) {
    if (stopped) {
      return;
    }
    long deadline = deadline();
    Home home = stations.home(context);
    Station station = home.station;
    if (station != null && home.running) {
      station.drain(listener -> true, deadline);
    }
    Station unused = stations.leave(home);
    if (unused != null) {
      close(unused, deadline);
    }
  }

  /** A listener's due rows are delivered before it closes, as its queue would be. */
  void closing(List<Target> targets, Object listener) {
    Set<String> names = new HashSet<>();
    for (Target target : targets) {
      Addressee addressee = stopped ? null : stations.office.addresses().find(target);
      if (addressee != null && recovery.include(addressee.receiver())) {
        names.add(target.info().name());
      }
    }
    if (!names.isEmpty()) {
      long deadline = deadline();
      stations.all().forEach(station -> station.drain(names::contains, deadline, listener));
    }
  }

  @Nullable Object strandOfThread() {
    return stations.office.strands().current();
  }

  void stop() throws SQLException {
    stopped = true;
    recovery.stop();
    // A program that ends at once still gets the rows of its last run.
    recovery.survey();
    long deadline = deadline();
    try {
      stations.all().forEach(station -> station.drain(listener -> true, deadline));
      stations.all().forEach(station -> close(station, deadline));
    } finally {
      engine.demand().set(recovery, false);
      stations.closeFile();
    }
  }

  private static void close(Station station, long deadline) {
    station.stop(deadline);
    station.report(listener -> true, NEXT_RUN);
  }

  private long deadline() {
    return System.nanoTime() + engine.options().duration(Key.DRAIN).toNanos();
  }

  /** The stations at work. If there is none because of a refusal, that is thrown. */
  List<Station> stations() throws Unusable {
    recovery.survey();
    List<Station> started = stations.all().stream().filter(Station::isStarted).toList();
    if (started.isEmpty()) {
      stations.throwAnyRefusal();
    }
    return started;
  }

  boolean isOpen() {
    return stations.all().stream().anyMatch(Station::isOpen);
  }

  List<Backlog> backlog() {
    Map<String, Backlog> byListener = new TreeMap<>();
    for (Station station : stations.all()) {
      station.backlog().forEach(rows -> byListener.merge(rows.listener(), rows, Backlog::plus));
    }
    return List.copyOf(byListener.values());
  }
}
