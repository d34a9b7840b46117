/** The outbox table: its format, and the SQL of each database. */
@NullMarked
package dev.eventweaver.agent.outbox.table;

import org.jspecify.annotations.NullMarked;
