package dev.eventweaver.agent.trace;

import dev.eventweaver.agent.support.jvm.PerThread;
import dev.eventweaver.agent.support.model.Demand;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The endpoint that each thread is serving. Sources tell of calls while there is any demand, so
 * during a check too.
 */
public final class Endpoints {
  private final PerThread<EndpointCall> calls = new PerThread<>();
  private final List<Observer> observers = new CopyOnWriteArrayList<>();
  private final Demand observed = new Demand();
  private volatile @Nullable Supplier<@Nullable String> outsideCalls;

  /** Hears of each call that begins, on its thread. */
  public interface Observer {
    /** Returns what is to run there as the call ends. */
    Runnable began(EndpointCall call);
  }

  Endpoints() {}

  /**
   * The calling thread's: {@code POST /orders/{id}} or {@code shop.Jobs#nightly}. Null if it serves
   * none, as a worker does not.
   */
  public @Nullable String current() {
    EndpointCall call = calls.get();
    return call == null ? null : call.name();
  }

  /**
   * Outside a call this reads the application's thread locals. So it does not for a listener's
   * publication, where a check would take that for the listener's doing.
   */
  @Nullable String of(Span publication) {
    Supplier<@Nullable String> other = outsideCalls;
    return other == null || publication.depth > 0 || calls.get() != null ? current() : other.get();
  }

  /** The call that this thread is in. */
  public @Nullable EndpointCall call() {
    return calls.get();
  }

  /** Sets what names the endpoint of a thread that is in no call. It must not throw. */
  public void otherwiseAsk(Supplier<@Nullable String> names) {
    outsideCalls = names;
  }

  /** Starts a call, for {@link #exit}. False inside another one, of which it is then a part. */
  public boolean enter(EndpointCall call) {
    EndpointCall outer = calls.get();
    if (outer != null) {
      // Fixes its name, before a forward replaces the route.
      outer.name();
      return false;
    }
    for (Observer observer : observers) {
      call.endings.add(observer.began(call));
    }
    calls.swap(call);
    return true;
  }

  public void exit(EndpointCall call) {
    calls.swap(null);
    for (Runnable ending : call.endings) {
      ending.run();
    }
  }

  public void observe(Observer observer) {
    observed.set(observer, true);
    observers.add(observer);
  }

  public void forget(Observer observer) {
    observers.remove(observer);
    observed.set(observer, false);
  }

  /** On while there is an observer. Only then do sources tell of connections. */
  public Demand observed() {
    return observed;
  }
}
