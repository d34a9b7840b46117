/** The outbox table: its format, and the SQL of each database. */
@NullMarked
package dev.eventweaver.agent.source.outbox.table;

import org.jspecify.annotations.NullMarked;
