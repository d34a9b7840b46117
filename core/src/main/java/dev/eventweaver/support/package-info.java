/** Argument checks, the log, and the count behind a publisher's future. Internal. */
@NullMarked
package dev.eventweaver.support;

import org.jspecify.annotations.NullMarked;
