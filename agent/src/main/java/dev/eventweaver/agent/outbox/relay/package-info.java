/** Takes rows from the table to their listeners. */
@NullMarked
package dev.eventweaver.agent.outbox.relay;

import org.jspecify.annotations.NullMarked;
