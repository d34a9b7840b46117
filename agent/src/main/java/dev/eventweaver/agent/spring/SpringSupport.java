package dev.eventweaver.agent.spring;

import dev.eventweaver.agent.engine.Adapter;
import dev.eventweaver.agent.engine.CoreAdapter;
import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.jvm.Classes;
import dev.eventweaver.agent.jvm.WeakIdentityMap;
import dev.eventweaver.agent.log.Log;
import dev.eventweaver.agent.option.Key;
import dev.eventweaver.agent.option.Options;
import java.lang.ref.WeakReference;
import java.security.ProtectionDomain;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The feature that connects the agent to every copy of Spring in the JVM. */
public final class SpringSupport implements Feature {
  private static final String ANCHOR = "org.springframework.context.ApplicationListener";
  private static final String ADAPTER = "dev.eventweaver.agent.adapter.spring.SpringGuest";

  private final Engine engine;
  private final JoinPoints joinPoints;
  private final OwnCode ownCode = new OwnCode();
  private final WeakIdentityMap<Class<?>, WeakReference<SpringAdapter>> adapterOfClass =
      new WeakIdentityMap<>();
  private volatile List<String> adopted = List.of();
  private volatile List<String> scanned = List.of();
  private volatile boolean hasCore;

  public SpringSupport(Engine engine) {
    this.engine = engine;
    joinPoints = new JoinPoints(this, engine.weaver());
    engine.demand().connect(joinPoints);
    engine.adapters().watch(this::opened);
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
      SpringAdapter adapter =
          type.getName().equals(Point.PUBLISH.className) ? adapterFor(type) : null;
      if (adapter != null) {
        adapter.catchUp();
      }
    }
  }

  @Override
  public void stop() {
    for (Adapter adapter : engine.adapters().all()) {
      if (adapter instanceof SpringAdapter spring) {
        spring.hint();
      }
    }
  }

  /** Makes an object with Spring's listener types hear events, whatever its package. */
  public void adopt(Object listener) {
    withAdapter(listener, true);
  }

  public Engine engine() {
    return engine;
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
  private void opened(Adapter adapter) {
    if (adapter instanceof CoreAdapter && !hasCore) {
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
    withAdapter(listener, false);
  }

  private void withAdapter(Object listener, boolean adopt) {
    Class<?> type = listener.getClass();
    try {
      WeakReference<SpringAdapter> known = adapterOfClass.get(type);
      SpringAdapter adapter = known != null ? known.get() : adapterFor(type);
      if (adapter == null) {
        return;
      }
      if (known == null) {
        adapterOfClass.putIfAbsent(type, new WeakReference<>(adapter));
      }
      if (adopt) {
        adapter.adopt(listener);
      } else {
        adapter.constructed(listener);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError fault) {
      Log.fault("adopting " + type.getName(), fault);
    }
  }

  /** The adapter for the copy of Spring that a class sees, if it sees one. */
  @Nullable SpringAdapter adapterFor(Class<?> type) throws ReflectiveOperationException {
    Class<?> anchor = Classes.find(ANCHOR, type.getClassLoader());
    return anchor == null ? null : (SpringAdapter) engine.adapters().of(anchor, ADAPTER, this);
  }
}
