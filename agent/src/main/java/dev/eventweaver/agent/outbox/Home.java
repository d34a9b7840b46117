package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.outbox.database.Habitat;
import dev.eventweaver.agent.outbox.database.Joiner;
import dev.eventweaver.agent.outbox.relay.Station;
import dev.eventweaver.agent.outbox.table.Unusable;
import dev.eventweaver.agent.support.jvm.GuestLoader;
import org.jspecify.annotations.Nullable;

/** What the outbox knows of one Spring context. */
final class Home {
  private static final String GUESTS = "dev.eventweaver.agent.outbox.guest";

  final Habitat habitat;

  /** At most one of these is set, once the context's data source has been looked for. */
  volatile @Nullable Station station;

  volatile @Nullable Unusable refusal;

  /** Whether its listeners get rows: from the end of its refresh until it begins to close. */
  volatile boolean running;

  /** Its requests may still publish, and those rows are for the next start. */
  volatile boolean closing;

  Home(Object context, Joiner joiner) {
    try {
      habitat =
          (Habitat)
              new GuestLoader(GUESTS, context.getClass().getClassLoader())
                  .loadClass(GUESTS + ".SpringHabitat")
                  .getConstructor(Object.class, Joiner.class)
                  .newInstance(context, joiner);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
