/** The control channel: where its socket is, and what is said on it. Both ends use it. */
@NullMarked
package dev.eventweaver.agent.control.channel;

import org.jspecify.annotations.NullMarked;
