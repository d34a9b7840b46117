package dev.eventweaver.dispatch;

import dev.eventweaver.reflect.GenericType;
import dev.eventweaver.spi.Interceptor;
import dev.eventweaver.support.Completion;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A publication that takes the long way, and those who are watching it. */
public final class Publishing {
  static final Publishing UNWATCHED = new Publishing(null, null);

  final Interceptor.@Nullable Publication publication;
  final @Nullable Completion completion;

  private Publishing(
      Interceptor.@Nullable Publication publication, @Nullable Completion completion) {
    this.publication = publication;
    this.completion = completion;
  }

  /**
   * Publishes once, through each router in turn.
   *
   * @param completion if present, it gets the listeners' failures, and none stops the others
   */
  public static void publish(
      List<Router> routers,
      Object event,
      @Nullable GenericType stated,
      @Nullable Completion completion) {
    Router first = routers.get(0);
    BiConsumer<Router, Object> recorder = Hooks.recorder;
    if (recorder != null) {
      recorder.accept(first, event);
    }
    Interceptor interceptor = Hooks.interceptor;
    Interceptor.Publication publication =
        interceptor == null
            ? null
            : interceptor.begin(first.model.unwrap(event), routers.get(routers.size() - 1).global);
    if (publication != null && completion != null) {
      completion.observedBy(publication);
    }
    Throwable thrown = null;
    try {
      Publishing publishing = new Publishing(publication, completion);
      for (int i = 0; i < routers.size(); i++) {
        publishing.dispatch(routers.get(i), event, stated);
      }
      if (publication != null) {
        publication.dispatched();
      }
    } catch (Throwable failure) {
      thrown = failure;
      throw failure;
    } finally {
      if (publication != null) {
        publication.end(thrown);
      }
    }
  }

  /** Delivers as part of a publication that the caller begins and ends. */
  public static void relay(
      Router router, Object event, Interceptor.@Nullable Publication publication) {
    new Publishing(publication, null).dispatch(router, event, null);
  }

  private void dispatch(Router router, Object published, @Nullable GenericType stated) {
    Plan plan = router.planner.planFor(published, stated);
    Object event = plan.envelop(published);
    for (Step step : plan.steps) {
      Object argument = plan.argument(step, event);
      Object target = plan.target(step, argument);
      if (target != null) {
        route(
            step.subscriber,
            new Invocation(router, this, step.subscriber, target, event, argument));
      }
    }
  }

  private void route(Subscriber subscriber, Invocation delivery) {
    try {
      if (publication == null) {
        delivery.runAsWritten();
      } else {
        publication.route(subscriber, delivery);
      }
    } catch (Throwable failure) {
      if (completion == null || delivery.mustUnwind(failure)) {
        delivery.drop();
        throw failure;
      }
      completion.failed(failure);
      delivery.drop();
    }
  }
}
