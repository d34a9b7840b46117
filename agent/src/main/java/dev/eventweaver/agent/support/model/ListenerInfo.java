package dev.eventweaver.agent.support.model;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A listener as users see it.
 *
 * @param name {@code shop.Mailer#onOrder}, or its id
 * @param className the user's class, never a proxy's
 * @param events the declared event types, with their generics
 * @param phase the transaction phase of a transactional listener
 * @param async whether it leaves the publishing thread as written, by {@code @Async} or an executor
 * @param pinned why {@code async=} and {@code sync=} may not move it, as a clause: "it is
 *     transactional"
 * @param framework whether it is the framework's own, which views leave out by default
 * @param owner who delivers to it: {@code core}, {@code adopted} or a Spring context's id
 * @param undeferrable why {@code defer=} and {@code durable=} may not move it, likewise
 * @param signature its method's parameter types, as {@code (shop.OrderPlaced)}, or nothing
 */
public record ListenerInfo(
    String name,
    String className,
    List<String> events,
    int order,
    @Nullable String condition,
    @Nullable Phase phase,
    boolean async,
    @Nullable String pinned,
    boolean framework,
    String owner,
    @Nullable String undeferrable,
    String signature) {

  /**
   * Each delivery looks these names up in maps, which is quickest where equal ones are the same.
   */
  public ListenerInfo {
    name = name.intern();
    className = className.intern();
  }

  /** The same listener once {@code hide=} names it. */
  public ListenerInfo hidden() {
    return new ListenerInfo(
        name,
        className,
        events,
        order,
        condition,
        phase,
        async,
        pinned != null ? pinned : Reasons.HIDDEN,
        true,
        owner,
        undeferrable != null ? undeferrable : Reasons.HIDDEN,
        signature);
  }

  /** The class names of the declared event types. */
  public List<String> eventClasses() {
    return events.stream().map(TypeNames::erased).toList();
  }

  /** Written out, because the JDK's would keep the agent's class loader after a detach. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ListenerInfo that && fields().equals(that.fields());
  }

  @Override
  public int hashCode() {
    return fields().hashCode();
  }

  private List<@Nullable Object> fields() {
    return Arrays.asList(
        name,
        className,
        events,
        order,
        condition,
        phase,
        async,
        pinned,
        framework,
        owner,
        undeferrable,
        signature);
  }
}
