package dev.eventweaver.agent.outbox.database;

import dev.eventweaver.agent.dispatch.Refusal;
import dev.eventweaver.agent.outbox.codec.ManagedObjects;
import org.jspecify.annotations.Nullable;

/** What the outbox needs of one Spring context. A guest implements it. */
public interface ContainerAccess extends ManagedObjects {
  /**
   * The application's database, or null if it has no data source.
   *
   * @param bean the name of the data source, if the user gave one
   */
  @Nullable PooledDatabase database(@Nullable String bean) throws Refusal;

  /** Whether Spring Modulith stores the deliveries to transactional listeners. */
  boolean hasModulith();

  /** False once the context has closed, or failed to start. */
  boolean isActive();

  /** False while it is paused or stopped, too. */
  boolean isRunning();
}
