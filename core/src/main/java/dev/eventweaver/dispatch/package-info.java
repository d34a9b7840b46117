/**
 * The engine: who is registered, who hears what, and how an event gets there. Internal, and unaware
 * of the public event model.
 *
 * <p>A {@code Router} finds the {@code PlanSlot} of an event's class, which holds an immutable
 * {@code Plan} made by the {@code Planner} from the {@code Directory}. A plain publication calls
 * the plan's listeners in a loop, or through {@code Fuser}'s code once it is hot. Anything more (an
 * interceptor, executor, error handler, transaction, result or future) takes a {@code Publishing}
 * and one {@code Invocation} for each listener.
 */
@NullMarked
package dev.eventweaver.dispatch;

import org.jspecify.annotations.NullMarked;
