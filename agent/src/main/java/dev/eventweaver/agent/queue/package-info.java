/** Bounded queues that keep order, and the threads that work them off. */
@NullMarked
package dev.eventweaver.agent.queue;

import org.jspecify.annotations.NullMarked;
