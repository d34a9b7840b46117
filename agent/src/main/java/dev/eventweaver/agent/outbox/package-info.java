/** Stores deliveries in a table, and delivers them from there. */
@NullMarked
package dev.eventweaver.agent.outbox;

import org.jspecify.annotations.NullMarked;
