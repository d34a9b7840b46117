/** Where the table lives, and how a statement joins a transaction there. */
@NullMarked
package dev.eventweaver.agent.source.outbox.database;

import org.jspecify.annotations.NullMarked;
