package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.CallableListener;
import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.dispatch.rule.Rules;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.outbox.database.EmbeddedDatabase;
import dev.eventweaver.agent.outbox.relay.StoredListener;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.ListenerInfo;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Starts the delivery of old rows without waiting for a publication. It takes a listener that a
 * rule could store for, so a JVM that merely inherits the options opens nothing.
 */
final class Recovery {
  private final Engine engine;
  private final Relays relays;
  private final Thread thread = Threads.daemon("outbox", this::watch);
  private final CountDownLatch stopped = new CountDownLatch(1);

  /** The listeners that surveys have found durable. */
  private final Set<String> found = ConcurrentHashMap.newKeySet();

  private int quietRounds;

  Recovery(Engine engine, Relays relays) {
    this.engine = engine;
    this.relays = relays;
  }

  void start() {
    thread.start();
  }

  void stop() {
    stopped.countDown();
    Threads.join(thread, 1_000);
  }

  /** Core's listeners come and go without notice. */
  private void watch() {
    try {
      while (!stopped.await(500, TimeUnit.MILLISECONDS)) {
        try {
          relays.prune();
          survey();
          stopInterceptingIfQuiet();
        } catch (RuntimeException | LinkageError fault) {
          Log.fault("looking for durable listeners", fault);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Starts the relays that may have rows for a listener, and returns the names of all such. */
  Set<String> survey() {
    Set<String> durable = new HashSet<>();
    for (StoredListener stored : relays.shared.listeners().refresh()) {
      if (include(stored.callable())) {
        durable.add(stored.address().listener());
      }
    }
    return durable;
  }

  /** The same for one listener. */
  boolean include(CallableListener callable) {
    boolean durable = mayBeDurable(callable, engine.dispatcher().rules());
    if (durable) {
      found.add(callable.info().name());
      start(callable.context());
    }
    return durable;
  }

  /** Publications must come past the agent while they could overtake a row, rule or no rule. */
  synchronized void keepIntercepting() {
    quietRounds = 0;
    engine.demand().set(this, true);
  }

  /** The second round is for rows whose commit was still to come. */
  private synchronized void stopInterceptingIfQuiet() {
    boolean quiet =
        engine.dispatcher().rules().isEmpty()
            && relays.all().stream().noneMatch(TableRelay::isBusy);
    quietRounds = quiet ? quietRounds + 1 : 0;
    if (quietRounds == 2) {
      engine.demand().set(this, false);
    }
  }

  /** Returns the listeners that were durable and are not among these, once. */
  Set<String> dropAllBut(Set<String> durable) {
    Set<String> former = new HashSet<>(found);
    former.removeAll(durable);
    found.removeAll(former);
    return former;
  }

  /** Opens the tables now, while no publisher holds the connection that this takes. */
  void prepare() {
    for (TableRelay relay : relays.all()) {
      try {
        if (relay.isStarted()) {
          relay.awaitTable();
          relay.sweepNow();
        }
      } catch (Refusal e) {
        // Its sweeper meets the same, and says so.
      }
    }
  }

  private void start(@Nullable Object context) {
    try {
      if (context == null) {
        start(relays.embedded());
      }
      if (context == null || relays.state(context).running) {
        start(relays.of(context));
      }
    } catch (Refusal refusal) {
      // It is said when the listener first stays as written.
    }
  }

  /** No file, no rows: it is made when the first is stored. */
  private static void start(TableRelay relay) {
    if (!relay.isStarted()
        && !(relay.database() instanceof EmbeddedDatabase file && !file.exists())) {
      relay.start();
    }
  }

  private static boolean mayBeDurable(CallableListener callable, Rules rules) {
    ListenerInfo info = callable.info();
    for (String event : info.eventClasses()) {
      Rule rule = rules.decide(info, event);
      if (rule != null && rule.route().stores()) {
        return !info.framework();
      }
    }
    return !info.framework()
        && rules.list().stream()
            .anyMatch(rule -> rule.route().stores() && mayNameSubtype(rule, rules, callable));
  }

  /** Whether a rule may be for a subclass of the listener's event, which need not be loaded. */
  private static boolean mayNameSubtype(Rule rule, Rules rules, CallableListener callable) {
    String pattern = rule.pattern().toString();
    if (pattern.contains("#")) {
      return false;
    }
    for (String event : callable.info().eventClasses()) {
      Class<?> declared = Classes.find(event, callable.loader());
      if (declared != null
          && Classes.isApplication(declared)
          && !Modifier.isFinal(declared.getModifiers())) {
        Class<?> named =
            pattern.contains("*") ? declared : Classes.find(pattern, callable.loader());
        if (named != null && declared.isAssignableFrom(named)) {
          return named == declared || rules.decide(callable.info(), pattern) == rule;
        }
      }
    }
    return false;
  }
}
