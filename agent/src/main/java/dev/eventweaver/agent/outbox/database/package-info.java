/** Where the table lives, and how a statement joins a transaction there. */
@NullMarked
package dev.eventweaver.agent.outbox.database;

import org.jspecify.annotations.NullMarked;
