package dev.eventweaver.agent.engine;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.dispatch.Dispatcher;
import dev.eventweaver.agent.dispatch.rule.Rule;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.JdkInternals;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.trace.Tracer;
import dev.eventweaver.agent.weave.Exit;
import dev.eventweaver.agent.weave.JoinPoint;
import dev.eventweaver.agent.weave.Weaver;
import java.lang.instrument.Instrumentation;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The parts that all sources and features share. There is one engine for each attachment. */
public final class Engine {
  private final Instrumentation instrumentation;
  private final boolean late;
  private final Demand demand = new Demand();
  private final Tracer tracer = new Tracer(demand, this::listeners);
  private final Dispatcher dispatcher;
  private final PendingRegistrations pending = new PendingRegistrations(demand);
  private final SourceRegistry sources;
  private final Registrar registrar;
  private final Weaver weaver;
  private final BundledSpel spel;
  private volatile Options options = Options.read("");
  private final List<ContextWatcher> contextWatchers = new CopyOnWriteArrayList<>();
  private volatile List<Feature> features = List.of();
  private volatile boolean running;
  private volatile boolean adopts;
  private volatile boolean hasAdopted;

  /** The callback runs after all of the application's shutdown hooks. */
  public Engine(Instrumentation instrumentation, boolean late, Runnable onHalt) {
    this.instrumentation = instrumentation;
    this.late = late;
    spel = new BundledSpel(instrumentation);
    sources = new SourceRegistry(this);
    dispatcher = new Dispatcher(demand, tracer, sources);
    registrar = new Registrar(this);
    weaver = new Weaver(instrumentation, registrar, onHalt);
    demand.connect(sources);
    weaver
        .advise(
            CoreSource.ANCHOR,
            "<clinit>",
            "()V",
            JoinPoint.Style.AROUND,
            (anchor, first, second) -> connectAfter((Class<?>) requireNonNull(anchor)))
        .arm(true);
  }

  private Exit connectAfter(Class<?> anchor) {
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown)
          throws ReflectiveOperationException {
        return thrown == null ? sources.core(anchor.getClassLoader()) : null;
      }
    };
  }

  public void install(List<Feature> all) {
    features = all;
  }

  /** The feature of this class. */
  public <T extends Feature> T feature(Class<T> type) {
    return features.stream().filter(type::isInstance).map(type::cast).findFirst().orElseThrow();
  }

  /** Takes in the options that concern the engine itself. */
  public void configure(Options added, boolean applicationRuns) {
    running = applicationRuns;
    options = options.plus(added);
    adopts = !options.all(Key.ADOPT).isEmpty();
    weaver.exclude(options.patterns(Key.EXCLUDE));
    dispatcher.limit(
        options.count(Key.THREADS), options.count(Key.QUEUE), options.duration(Key.DRAIN));
    dispatcher.orderBy(options.all(Key.KEY), type -> open(type, Engine.class.getModule()));
    dispatcher.addRules(added.rules().stream().map(Rule::of).toList());
  }

  /** The watcher hears of each Spring context, and must not keep one past its close. */
  public void watchContexts(ContextWatcher watcher) {
    contextWatchers.add(watcher);
  }

  /** Tells each watcher something. */
  public void tellWatchers(Consumer<ContextWatcher> news) {
    for (ContextWatcher watcher : contextWatchers) {
      try {
        news.accept(watcher);
      } catch (RuntimeException | LinkageError fault) {
        Log.fault("following a context", fault);
      }
    }
  }

  /** Weaves the classes, and connects the copies of core, that were there before the agent. */
  public void catchUp() throws ReflectiveOperationException {
    weaver.catchUp();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (type.getName().equals(CoreSource.ANCHOR)) {
        sources.core(type.getClassLoader());
      }
    }
  }

  /** The listeners of every source, as they are now. */
  public List<ListenerInfo> listeners() {
    registrar.statics.settle();
    List<ListenerInfo> all = new ArrayList<>();
    for (Source source : sources.all()) {
      all.addAll(source.listeners());
    }
    return all;
  }

  /**
   * Opens the packages of a class and its supertypes to one module, so that users need no flags.
   */
  public void open(Class<?> type, Module reader) {
    for (Class<?> each : Classes.hierarchy(type)) {
      if (Classes.isApplication(each)) {
        JdkInternals.open(each, reader);
      }
    }
  }

  /** Lets go of the application, and returns the number of classes restored. */
  public int close() {
    int restored = weaver.uninstall();
    sources.close();
    return restored;
  }

  /** Whether the agent was attached to a JVM that was already running. */
  public boolean isLate() {
    return late;
  }

  /** Whether the latest options came to a running application, and not on its command line. */
  public boolean isRunning() {
    return running;
  }

  /** All options so far. */
  public Options options() {
    return options;
  }

  public Instrumentation instrumentation() {
    return instrumentation;
  }

  public Demand demand() {
    return demand;
  }

  public Tracer tracer() {
    return tracer;
  }

  public Dispatcher dispatcher() {
    return dispatcher;
  }

  /** Has a task tried before each publication, until it is done. */
  public void retryBeforePublications(PendingRegistrations.Task task) {
    pending.add(task);
  }

  /** Sources call this before they look up the listeners of a publication. */
  public void beforePublication() {
    pending.settle();
    registrar.statics.settle();
  }

  /** Whether {@code adopt=} is in force. */
  public boolean adopts() {
    return adopts;
  }

  /** Whether a listener was ever adopted, which {@code scan=} and {@code listeners=} do too. */
  public boolean hasAdopted() {
    return hasAdopted;
  }

  public void noteAdoption() {
    hasAdopted = true;
  }

  public BundledSpel spel() {
    return spel;
  }

  public SourceRegistry sources() {
    return sources;
  }

  public Registrar registrar() {
    return registrar;
  }

  public Weaver weaver() {
    return weaver;
  }
}
