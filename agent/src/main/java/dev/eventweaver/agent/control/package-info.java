/**
 * The control channel: where its socket is, what is said on it, and the agent's end of it. The
 * public classes other than {@link dev.eventweaver.agent.control.Control} serve both ends.
 */
@NullMarked
package dev.eventweaver.agent.control;

import org.jspecify.annotations.NullMarked;
