package dev.eventweaver.agent.outbox;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.database.ContainerAccess;
import dev.eventweaver.agent.outbox.database.NestedTransactions;
import dev.eventweaver.agent.outbox.relay.TableRelay;
import dev.eventweaver.agent.support.jvm.GuestLoader;
import org.jspecify.annotations.Nullable;

/** What the outbox knows of one Spring context. */
final class ContextOutbox {
  private static final String GUESTS = "dev.eventweaver.agent.outbox.guest";

  final ContainerAccess container;

  /** At most one of these is set, once the context's data source has been looked for. */
  volatile @Nullable TableRelay relay;

  volatile @Nullable Refusal refusal;

  /** Whether its listeners get rows: from the end of its refresh until it begins to close. */
  volatile boolean running;

  /** Its requests may still publish, and those rows are for the next start. */
  volatile boolean closing;

  ContextOutbox(Object context, NestedTransactions nested) {
    try {
      container =
          (ContainerAccess)
              new GuestLoader(GUESTS, context.getClass().getClassLoader())
                  .loadClass(GUESTS + ".SpringContainer")
                  .getConstructor(Object.class, NestedTransactions.class)
                  .newInstance(context, nested);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
