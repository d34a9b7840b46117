package dev.eventweaver.agent.source.check.observe;

import dev.eventweaver.agent.dispatch.Call;
import dev.eventweaver.agent.dispatch.Witness;
import dev.eventweaver.agent.source.check.evidence.Dossier;
import dev.eventweaver.agent.source.check.evidence.Hazard;
import dev.eventweaver.agent.source.check.evidence.Ledger;
import dev.eventweaver.agent.source.check.observe.Lookout.Post;
import dev.eventweaver.agent.support.model.ListenerInfo;
import dev.eventweaver.agent.support.model.Phase;
import dev.eventweaver.agent.trace.Span;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Opens an observation for each delivery that runs in its publisher, and has the senses look. */
public final class Onlooker implements Witness {
  /**
   * Each sense works for all enclosing deliveries, so a cycle would cost the square of its depth.
   */
  private static final int MAX_DEPTH = 32;

  private final Lookout lookout;
  private final Ledger ledger;
  private final List<Sense> senses;
  private final LongAdder examined = new LongAdder();
  private volatile boolean framework;

  public Onlooker(Lookout lookout, Ledger ledger, List<Sense> senses) {
    this.lookout = lookout;
    this.ledger = ledger;
    this.senses = senses;
  }

  /** From now on, also looks at what the framework's listeners do with the framework's events. */
  public void includeFramework() {
    framework = true;
  }

  /** The number of deliveries to the application's listeners so far. */
  public long examined() {
    return examined.sum();
  }

  @Override
  public @Nullable Watch entering(Call call, Span delivery, boolean onPublisher) {
    ListenerInfo listener = call.target().info();
    if (listener.framework()
        && !framework
        && call.event().getClass().getName().startsWith("org.springframework.")) {
      return null;
    }
    Dossier dossier = ledger.of(listener);
    Post post = lookout.post();
    Observation outer = post.innermost;
    if (!onPublisher) {
      dossier.ranElsewhere();
      // A publisher may run a moved delivery itself, which is then none of its listener's doing.
      post.innermost = null;
      return outer == null ? null : (ran, failure) -> post.innermost = outer;
    }
    if (outer != null && outer.chain().size() == MAX_DEPTH) {
      dossier.doubt("it ran inside " + MAX_DEPTH + " other deliveries, too deep to be watched");
      return null;
    }
    ClassLoader loader =
        Objects.requireNonNullElseGet(call.loader(), ClassLoader::getSystemClassLoader);
    return new Visit(
        post, call, new Observation(dossier, call.event(), loader, call.context(), outer));
  }

  @Override
  public void published(Span publication, Object event, @Nullable Throwable toPublisher) {
    Post post = lookout.existingPost();
    if (post != null && !post.thrown.isEmpty()) {
      Failures.settle(post.thrown, publication, toPublisher);
    }
  }

  private final class Visit implements Watch {
    private final Post post;
    private final Span publication;
    private final Observation delivery;
    private final @Nullable Observation outer;
    private final boolean outermost;
    private final long start;

    Visit(Post post, Call call, Observation delivery) {
      this.post = post;
      this.delivery = delivery;
      publication = call.publication();
      outer = post.innermost;
      outermost =
          outer == null
              || outer.chain().stream().noneMatch(each -> each.dossier() == delivery.dossier());
      for (Sense sense : senses) {
        Lookout.quietly(post, delivery, () -> sense.begin(delivery));
      }
      if (outermost) {
        delivery.dossier().enter();
      }
      post.innermost = delivery;
      long now = System.nanoTime();
      post.overhead += now - delivery.began();
      start = now - post.overhead;
    }

    @Override
    public void left(boolean ran, @Nullable Throwable failure) {
      post.innermost = outer;
      long now = System.nanoTime();
      long duration = now - post.overhead - start;
      delivery.ran = ran;
      Dossier dossier = delivery.dossier();
      if (outermost) {
        dossier.leave();
      }
      for (Sense sense : senses) {
        Lookout.quietly(post, delivery, () -> sense.end(delivery));
      }
      if (failure != null) {
        Failures.add(post.thrown, new Failures.Thrown(publication, dossier, failure));
      }
      if (ran && dossier.listener().phase() == Phase.BEFORE_COMMIT) {
        delivery.saw(
            Hazard.Kind.TRANSACTION.because(
                "runs before the commit, as part of its publisher's transaction"),
            dossier.listener().name());
      }
      delivery.close();
      if (ran) {
        dossier.examined(duration);
        examined.add(dossier.listener().framework() ? 0 : 1);
      }
      post.overhead += System.nanoTime() - now;
    }
  }
}
