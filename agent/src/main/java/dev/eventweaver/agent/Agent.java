package dev.eventweaver.agent;

import dev.eventweaver.agent.check.Checking;
import dev.eventweaver.agent.control.Control;
import dev.eventweaver.agent.control.reload.Reloading;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.engine.Lifecycle;
import dev.eventweaver.agent.outbox.Outbox;
import dev.eventweaver.agent.output.Metering;
import dev.eventweaver.agent.output.Tracing;
import dev.eventweaver.agent.source.discover.Discovery;
import dev.eventweaver.agent.source.spring.endpoint.EndpointPoints;
import dev.eventweaver.agent.source.spring.points.SpringSupport;
import dev.eventweaver.agent.support.jvm.JdkInternals;
import dev.eventweaver.agent.support.jvm.RecordCaches;
import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Suggestions;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One attachment of the agent, from its start to the JVM's exit or a detach. */
public final class Agent implements Lifecycle {
  private final AtomicReference<@Nullable BiConsumer<String, Boolean>> running;
  private final Engine engine;
  private final List<Feature> features;
  private final Thread exitHook;
  private final AtomicBoolean ended = new AtomicBoolean();

  private Agent(
      Instrumentation instrumentation,
      boolean late,
      AtomicReference<@Nullable BiConsumer<String, Boolean>> running) {
    this.running = running;
    engine = new Engine(instrumentation, late, this::halt);
    features = features();
    engine.install(features);
    exitHook = Threads.daemon("exit", engine.dispatcher().pendingDeliveries()::beginExit);
  }

  /** In the order in which they start; they stop in reverse. */
  private List<Feature> features() {
    Tracing tracing = new Tracing(engine);
    SpringSupport spring = new SpringSupport(engine);
    Discovery discovery = new Discovery(engine, spring::adopt);
    return List.of(
        tracing,
        spring,
        new EndpointPoints(engine),
        discovery,
        new Checking(engine),
        new Outbox(engine),
        new Metering(engine),
        new Reloading(engine, this),
        new Control(engine, this, discovery));
  }

  /**
   * Called by the launcher, which may be of another version, so this signature never changes.
   *
   * @param running where the launcher looks for an agent to give further options to
   */
  public static void start(
      String argument,
      Instrumentation instrumentation,
      boolean late,
      AtomicReference<@Nullable BiConsumer<String, Boolean>> running)
      throws ReflectiveOperationException, IOException {
    Options options = reported(Options.read(argument, System.getProperties(), System.getenv()));
    JdkInternals.install(instrumentation);
    Agent agent = new Agent(instrumentation, late, running);
    Runtime.getRuntime().addShutdownHook(agent.exitHook);
    running.set(agent::startAgain);
    agent.apply(options, true, late);
  }

  private void startAgain(String argument, boolean late) {
    if (argument.startsWith(Options.TEMPORARY)) {
      // --attach leaves an agent as it is. This only waits out a detach, and renews a lost socket.
      apply(Options.read(Options.TEMPORARY), false, late);
      return;
    }
    Log.info(
        "Already at work in this JVM, and not installed a second time."
            + (argument.isBlank() ? "" : " The new options are added."));
    apply(reported(Options.read(argument)), false, late);
  }

  private static Options reported(Options options) {
    for (String problem : options.problems()) {
      Log.warn(problem);
    }
    return options;
  }

  @Override
  public void configure(Options added) {
    apply(added, false, true);
  }

  private synchronized void apply(Options added, boolean first, boolean late) {
    if (ended.get()) {
      return;
    }
    engine.configure(added, late);
    for (Feature feature : features) {
      guard(feature, () -> feature.configure(added));
    }
    if (first) {
      engine.weaver().install();
    }
    // Even at start-up, an agent before this one may have loaded the application's classes.
    if (first || !added.all(Key.ADOPT).isEmpty()) {
      guard(engine, engine::catchUp);
    }
    for (Feature feature : features) {
      guard(feature, feature::start);
    }
  }

  @Override
  public synchronized Detached detach() {
    if (ended.getAndSet(true)) {
      return new Detached(0, Map.of());
    }
    Map<String, Long> unfinished = engine.dispatcher().pendingDeliveries().stop();
    announceListeners();
    stopFeatures();
    int restored = engine.close();
    guard(this, () -> Runtime.getRuntime().removeShutdownHook(exitHook));
    RecordCaches.displace();
    running.set(null);
    return new Detached(restored, unfinished);
  }

  /**
   * Runs after the application's shutdown hooks, so that what they publish is delivered and traced.
   */
  private void halt() {
    if (ended.getAndSet(true)) {
      return;
    }
    guard(this, engine.dispatcher().pendingDeliveries()::halt);
    announceListeners();
    // The outbox may yet meet an event that a rule names.
    stopFeatures();
    Suggestions names = new Suggestions(engine.dispatcher().announced());
    for (Rule rule : engine.dispatcher().rules().unmatched()) {
      Log.warn(
          "The rule "
              + rule
              + " matched no listener or event."
              + names.hint(rule.pattern().toString())
              + " A pattern must match a whole name, such as shop.Mailer#onOrder; use * for the rest.");
    }
  }

  private void announceListeners() {
    if (engine.demand().isOn()) {
      guard(engine, () -> engine.dispatcher().announce(engine.listeners()));
    }
  }

  private void stopFeatures() {
    for (int i = features.size() - 1; i >= 0; i--) {
      guard(features.get(i), features.get(i)::stop);
    }
  }

  private interface Step {
    void run() throws Exception;
  }

  private static void guard(Object part, Step step) {
    try {
      step.run();
    } catch (Throwable fault) {
      Log.fault("running its part " + part.getClass().getSimpleName(), fault);
    }
  }
}
