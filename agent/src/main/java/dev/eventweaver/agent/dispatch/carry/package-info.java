/** Carries a publisher's thread-bound context to the thread that runs its moved delivery. */
@NullMarked
package dev.eventweaver.agent.dispatch.carry;

import org.jspecify.annotations.NullMarked;
