/** The agent's messages, and the escaping that keeps users' text harmless in them. */
@NullMarked
package dev.eventweaver.agent.support.log;

import org.jspecify.annotations.NullMarked;
