/** Takes rows from the table to their listeners. */
@NullMarked
package dev.eventweaver.agent.source.outbox.relay;

import org.jspecify.annotations.NullMarked;
