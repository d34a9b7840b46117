/** The outbox beside Spring Modulith and db-scheduler, on PostgreSQL. */
@NullMarked
package bench.durable;

import org.jspecify.annotations.NullMarked;
