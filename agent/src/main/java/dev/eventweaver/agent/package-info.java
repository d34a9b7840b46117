/** Starts the agent, and takes it down at exit or on detach. */
@NullMarked
package dev.eventweaver.agent;

import org.jspecify.annotations.NullMarked;
