/** Durable delivery beside Spring Modulith, on PostgreSQL. */
@NullMarked
package bench.durable;

import org.jspecify.annotations.NullMarked;
