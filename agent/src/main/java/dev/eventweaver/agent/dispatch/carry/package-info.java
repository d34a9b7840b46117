/** Carries a publisher's thread-bound context to the worker that runs its queued delivery. */
@NullMarked
package dev.eventweaver.agent.dispatch.carry;

import org.jspecify.annotations.NullMarked;
