package dev.eventweaver.agent.source.spring.points;

import dev.eventweaver.agent.engine.CoreSource;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.engine.Source;
import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.WeakIdentityMap;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.option.Key;
import dev.eventweaver.agent.support.option.Options;
import java.lang.ref.WeakReference;
import java.security.ProtectionDomain;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The feature that connects the agent to every copy of Spring in the JVM. */
public final class SpringSupport implements Feature {
  private static final String ANCHOR = "org.springframework.context.ApplicationListener";
  private static final String ADAPTER = "dev.eventweaver.agent.source.spring.guest.SpringGuest";

  private final Engine engine;
  private final JoinPoints joinPoints;
  private final SubmittedDeliveries submittedDeliveries;
  private final OwnCode ownCode = new OwnCode();
  private final WeakIdentityMap<Class<?>, WeakReference<SpringSource>> sourceOfClass =
      new WeakIdentityMap<>();
  private volatile List<String> adopted = List.of();
  private volatile List<String> scanned = List.of();
  private volatile boolean hasCore;

  public SpringSupport(Engine engine) {
    this.engine = engine;
    submittedDeliveries = new SubmittedDeliveries(engine.tracer());
    joinPoints = new JoinPoints(this, engine.weaver());
    engine.demand().connect(joinPoints);
    engine.dispatcher().moving().connect(joinPoints.new OfCommits());
    engine.sources().watch(this::opened);
    engine.weaver().watchSpringListeners(this::isWatched);
    engine.registrar().watchSpringListeners(this::constructed);
  }

  @Override
  public void configure(Options added) {
    adopted = engine.options().all(Key.ADOPT);
    scanned = engine.options().all(Key.SCAN);
  }

  @Override
  public void start() throws ReflectiveOperationException {
    if (!engine.isRunning()) {
      return;
    }
    for (Class<?> type : engine.instrumentation().getAllLoadedClasses()) {
      SpringSource source = type.getName().equals(Point.PUBLISH.className) ? sourceFor(type) : null;
      if (source != null) {
        source.catchUp();
      }
    }
  }

  @Override
  public void stop() {
    for (Source source : engine.sources().all()) {
      if (source instanceof SpringSource spring) {
        spring.hint();
      }
    }
  }

  /** Makes an object with Spring's listener types hear events, whatever its package. */
  public void adopt(Object listener) {
    withSource(listener, true);
  }

  public Engine engine() {
    return engine;
  }

  public SubmittedDeliveries submittedDeliveries() {
    return submittedDeliveries;
  }

  public JoinPoints joinPoints() {
    return joinPoints;
  }

  /** Whether {@code adopt=} covers the class. */
  public boolean adopts(String className) {
    return isIn(adopted, className);
  }

  /** Whether a copy of core is in use anywhere in the JVM. */
  public boolean hasCore() {
    return hasCore;
  }

  /** Core's listeners hear Spring's publications, with no option given. */
  private void opened(Source source) {
    if (source instanceof CoreSource && !hasCore) {
      hasCore = true;
      joinPoints.watchPublications(true);
    }
  }

  private boolean isWatched(String className, @Nullable ProtectionDomain domain) {
    return adopts(className) || isIn(scanned, className) || ownCode.mayListen(className, domain);
  }

  /** A name may be that of a class, too. */
  private static boolean isIn(List<String> packages, String className) {
    for (String name : packages) {
      if (className.startsWith(name)
          && (className.length() == name.length()
              || ".$".indexOf(className.charAt(name.length())) >= 0)) {
        return true;
      }
    }
    return false;
  }

  private void constructed(Object listener) {
    withSource(listener, false);
  }

  private void withSource(Object listener, boolean adopt) {
    Class<?> type = listener.getClass();
    try {
      WeakReference<SpringSource> known = sourceOfClass.get(type);
      SpringSource source = known != null ? known.get() : sourceFor(type);
      if (source == null) {
        return;
      }
      if (known == null) {
        sourceOfClass.putIfAbsent(type, new WeakReference<>(source));
      }
      if (adopt) {
        source.adopt(listener);
      } else {
        source.constructed(listener);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      Log.fault("adopting " + type.getName(), fault);
    }
  }

  /** The source for the copy of Spring that a class sees, if it sees one. */
  @Nullable SpringSource sourceFor(Class<?> type) throws ReflectiveOperationException {
    Class<?> anchor = Classes.find(ANCHOR, type.getClassLoader());
    return anchor == null ? null : (SpringSource) engine.sources().of(anchor, ADAPTER, this);
  }
}
