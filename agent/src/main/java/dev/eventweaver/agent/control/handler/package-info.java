/** The agent's answer to each command. Start reading at {@code Session}. */
@NullMarked
package dev.eventweaver.agent.control.handler;

import org.jspecify.annotations.NullMarked;
