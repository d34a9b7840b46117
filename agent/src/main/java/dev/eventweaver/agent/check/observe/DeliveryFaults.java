package dev.eventweaver.agent.check.observe;

import dev.eventweaver.agent.check.evidence.Fault;
import dev.eventweaver.agent.check.evidence.ListenerEvidence;
import dev.eventweaver.agent.check.heap.Bytecode;
import dev.eventweaver.agent.support.jvm.UserCode;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.trace.Span;
import java.lang.ref.WeakReference;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Reports the faults of one delivery, each once, from any thread and also after its end. It holds
 * none of the application's objects.
 */
public final class DeliveryFaults {
  private final ListenerEvidence evidence;
  private final @Nullable String site;
  private final long publication;
  private final long published;
  private final WeakReference<ClassLoader> loader;
  private final Set<String> reported = ConcurrentHashMap.newKeySet(2);

  DeliveryFaults(ListenerEvidence evidence, Span publication, ClassLoader loader) {
    this.evidence = evidence;
    this.publication = publication.id();
    this.loader = new WeakReference<>(loader);
    site = publication.site();
    published = publication.startNanos();
  }

  public ListenerEvidence evidence() {
    return evidence;
  }

  /** The place is the listener's own, unless one with a line is given. */
  public void report(Fault fault, @Nullable String place) {
    report(fault, place, null, null);
  }

  /**
   * Also says when and how the publisher's transaction ended, on the scale of {@code
   * System.nanoTime}.
   */
  public void report(
      Fault fault, @Nullable String place, @Nullable Long ended, @Nullable Boolean committed) {
    if (!reported.add(fault.key())) {
      return;
    }
    Fault.Example example = null;
    if (evidence.wantsExample(fault, site != null)) {
      String own = place != null && place.contains(":") ? place : start();
      example =
          new Fault.Example(
              own,
              sourceOf(own),
              site,
              site == null ? null : sourceOf(site),
              publication,
              ended == null || publication == 0 ? null : ended - published,
              committed);
    }
    evidence.saw(fault, example);
  }

  private String start() {
    ListenerInfo listener = evidence.listener();
    ClassLoader application = loader.get();
    String method = Places.methodOf(listener.name());
    return UserCode.place(
        listener.className(),
        method,
        application == null
            ? 0
            : new Bytecode(listener.className(), application).firstLine(method));
  }

  private @Nullable String sourceOf(String place) {
    ClassLoader application = loader.get();
    return application == null ? null : new Bytecode(Places.classOf(place), application).source();
  }
}
