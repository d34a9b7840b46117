/** Bounded queues that keep order, and the threads that work them off. */
@NullMarked
package dev.eventweaver.agent.dispatch.queue;

import org.jspecify.annotations.NullMarked;
