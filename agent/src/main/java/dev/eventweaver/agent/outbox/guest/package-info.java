/** The application's data source and transaction manager. A guest of Spring's class loader. */
@NullMarked
package dev.eventweaver.agent.outbox.guest;

import org.jspecify.annotations.NullMarked;
