/** Meters in Micrometer's own types. A guest of the application's class loader. */
@NullMarked
package dev.eventweaver.agent.output.sink.micrometer.guest;

import org.jspecify.annotations.NullMarked;
